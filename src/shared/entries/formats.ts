// `emlog/formats`: each takes a record's final line, so none can bypass redaction.
export { awsLambda } from '../formats/aws-lambda.js';
export { ecs } from '../formats/ecs.js';
export { googleCloud, type GoogleCloudOptions } from '../formats/google-cloud.js';
export { jsonSeq } from '../formats/json-seq.js';
export { logstash } from '../formats/logstash.js';
export { otlp } from '../formats/otlp.js';
export { pretty, type PrettyOptions } from '../formats/pretty.js';
