/** Where the viewer is, within the collector. Alerts, the command line and the Vite plugin link to it. */
export const VIEWER_PATH = '/v1/viewer';
