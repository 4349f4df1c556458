import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** What each entry exports, then every declaration of ours that those lead to. */
function describeTypes() {
  const entries = Object.entries(manifest.exports)
    .filter(([, targets]) => typeof targets === 'object')
    .map(([path, targets]) => [
      join('emlog', path),
      join(ROOT, (targets.types ?? targets).require.replace(/\.js$/, '.d.ts')),
    ]);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = new Set();

  function follow(symbol) {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target.declarations ?? []) {
      const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      const isOurs =
        ts.isSourceFile(statement.parent ?? statement) &&
        statement.getSourceFile().fileName.startsWith(join(ROOT, 'dist'));
      if (!isOurs || declarations.has(statement)) continue;
      declarations.add(statement);
      visit(statement);
    }
  }
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) follow(symbol);
    ts.forEachChild(node, visit);
  }

  const names = entries.map(([name, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    exported.forEach(follow);
    return [name, ...exported.map((symbol) => symbol.name).sort()].join('\n    ');
  });
  const texts = [...declarations].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  return [...names, '', ...texts.map((text) => text.replace(/^(export )?(declare )?/, '')).sort()].join('\n');
}

function describeCommands() {
  const help = (...command) =>
    execFileSync(process.execPath, [join(ROOT, manifest.bin.emlog), ...command, '--help'], {
      encoding: 'utf8',
    });
  const commands = [
    ...help()
      .split('Commands:')[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  return commands
    .sort()
    .map((name) =>
      help(name)
        .match(/(?<=^Usage: ).*|(?<=^ {2})-\S+(?: \S+)*/gm)
        .join('\n    '),
    )
    .join('\n');
}

// A change here is a change to what users rely on. If it only adds, accept it with `vitest -u`.
test('the public API is the one in the report', async () => {
  await expect(`${describeTypes()}\n\n${describeCommands()}\n`).toMatchFileSnapshot(
    join(ROOT, 'api-report.txt'),
  );
});
