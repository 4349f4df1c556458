/** The built viewer, by file name. See scripts/viewer-plugin.js. */
declare module 'virtual:viewer' {
  const files: Record<string, string>;
  export default files;
}
