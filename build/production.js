import { readFileSync } from 'node:fs';
import ts from 'typescript';

/** The functions whose further arguments only serve a message, and how many arguments they keep. */
const KEPT_ARGUMENTS = new Map([
  ['refuse', 1],
  ['checkMap', 2],
]);

/** Makes `DEV` false, and blanks the text of messages. Positions stay, so source maps fit `src/`. */
function strip(path, text) {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const put = (start, end, code) => {
    const blank = text.slice(start + code.length, end).replace(/[^\n]/g, ' ');
    text = text.slice(0, start) + code + blank + text.slice(end);
  };
  const visit = (node) => {
    if (ts.isImportDeclaration(node)) return;
    if (ts.isIdentifier(node) && node.text === 'DEV') put(node.getStart(), node.end, '!1');
    ts.forEachChild(node, visit);
    const kept = ts.isCallExpression(node) && KEPT_ARGUMENTS.get(node.expression.getText());
    if (kept) put(node.arguments[kept - 1].end, node.end - 1, '');
  };
  visit(file);
  return text;
}

/** An esbuild plugin that leaves out what only helps during development. */
export const production = {
  name: 'production',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      path.endsWith('mode.ts')
        ? undefined
        : { contents: strip(path, readFileSync(path, 'utf8')), loader: 'ts' },
    ),
};
