import { checkMatcher, MATCHER_TAGS } from '@creek-system-test/matcher';
import type { Node, Problem } from '@creek-system-test/model';
import { findNodes, holdsPending } from '../nodes';
import { suggestion } from '../suggestion';
import { VALUE_TAGS, VARIABLE_TAGS } from '../yaml/value-tags';

/** For a node whose tag has no meaning where it stands. */
export function misplacedTag({ tag = '', location }: Node): Problem {
  if (MATCHER_TAGS.includes(tag)) {
    const hint = 'It belongs in a value that is compared, such as the key or value of an expected record.';
    return { message: `${tag === 'capture' ? '' : 'The matcher '}!${tag} cannot be used here`, location, hint };
  }
  const known = [...MATCHER_TAGS, ...VALUE_TAGS.keys(), ...VARIABLE_TAGS].map((name) => `!${name}`);
  const hint = suggestion(`!${tag}`, known) ?? 'Text that starts with ! needs quotes.';
  return { message: `Unknown tag !${tag}`, location, hint };
}

function taggedNodes(node: Node): Node[] {
  return findNodes(node, ({ tag }) => tag !== undefined);
}

export function checkData(node: Node): Problem[] {
  return taggedNodes(node).map(misplacedTag);
}

export function checkPattern(node: Node): Problem[] {
  return taggedNodes(node).flatMap((tagged) => {
    if (!MATCHER_TAGS.includes(tagged.tag ?? '')) return [misplacedTag(tagged)];
    const isKnowable = !holdsPending(tagged) && taggedNodes(tagged).every(({ tag = '' }) => MATCHER_TAGS.includes(tag));
    return isKnowable ? checkMatcher(tagged) : [];
  });
}
