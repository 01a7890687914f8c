// ESLint rules for the imports of src/. The published rules for cycles pass over type imports.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const SOURCE = resolve(import.meta.dirname, '../src');

const fileOf = (from, specifier) => resolve(dirname(from), specifier).replace(/\.js$/, '.ts');
const shown = (file) => relative(SOURCE, file).replaceAll('\\', '/');

function importsOf(file) {
  if (!existsSync(file)) return [];
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => fileOf(file, fileName));
}

/** The files by which `from` imports `to`, if it does. */
function findPath(from, to, visited) {
  if (from === to) return [to];
  if (visited.has(from)) return undefined;
  visited.add(from);
  for (const next of importsOf(from)) {
    const path = findPath(next, to, visited);
    if (path) return [from, ...path];
  }
  return undefined;
}

/** Makes a rule from a function that gives a message for a bad import of a file. */
const forEachImport = (createCheck) => ({
  meta: { schema: false },
  create(context) {
    const check = createCheck(context);
    const visit = (node) => {
      const specifier = (node.source ?? node.argument?.literal)?.value;
      const message = specifier?.startsWith('.') && check(fileOf(context.filename, specifier));
      if (message) context.report({ node, message });
    };
    const kinds =
      'ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration';
    return { [kinds]: visit };
  },
});

const noCycle = forEachImport(({ filename }) => {
  const visited = new Set();
  return (imported) => {
    const path = findPath(imported, filename, visited);
    return path && `An import cycle: ${[filename, ...path].map(shown).join(' > ')}`;
  };
});

/** Its option lists the folders in order. A folder may import only those before it. */
const layers = forEachImport(({ filename, options: [order] }) => (imported) => {
  const folders = [filename, imported].map((file) => dirname(shown(file)));
  const [own, other] = folders.map((folder) => order.indexOf(folder));
  if (own < 0) return `Add ${folders[0]}/ to the layers in eslint.config.js.`;
  return other > own && `${folders[0]}/ may not import ${folders[1]}/, which is a later layer.`;
});

export const importRules = { rules: { 'no-cycle': noCycle, layers } };
