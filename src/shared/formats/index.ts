// `emlog/formats`: each takes a record's final line, so none can bypass redaction.
export { awsLambda } from './aws-lambda.js';
export { ecs } from './ecs.js';
export { googleCloud, type GoogleCloudOptions } from './google-cloud.js';
export { jsonSeq } from './json-seq.js';
export { logstash } from './logstash.js';
export { otlp } from './otlp.js';
export { pretty, type PrettyOptions } from './pretty.js';
