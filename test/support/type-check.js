import ts from 'typescript';

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['node'],
};

/** What strict TypeScript says about these files, as a user's project would hear it. Empty if nothing. */
export function typeErrorsIn(files) {
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(files, OPTIONS));
  return ts.formatDiagnostics(diagnostics, ts.createCompilerHost(OPTIONS));
}
