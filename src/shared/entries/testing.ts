// `emlog/testing`
export { createRecorder, type Recorder, type RecordMatch } from '../logger/recorder.js';
