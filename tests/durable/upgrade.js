import { readFileSync } from 'node:fs';

/** The options that the changelog gives for the behaviour of 0.4, as they stand there. */
export function upgradeOptions(isTemporary) {
  const [, options] = /const asBefore.*? = (\{\n[^]*?\n\});/.exec(
    readFileSync('CHANGELOG.md', 'utf8'),
  );
  return new Function('isTemporary', `return ${options}`)(isTemporary);
}
