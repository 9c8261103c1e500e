import { baseImages, needsBuildKit } from './dockerfile';

test.each([
  ['FROM a\nRUN npm ci --omit=dev\nCOPY --from=b --chown=1 x y', false],
  ['# syntax=docker/dockerfile:1\nFROM a', true],
  ['FROM a\nRUN --mount=type=cache,target=/x make', true],
  ['FROM a\nCOPY <<EOF /x\nEOF', true],
  ['FROM --platform=$BUILDPLATFORM a', true],
  ['FROM --platform=linux/amd64 a', true],
])('whether %j needs BuildKit', (dockerfile, expected) => {
  expect(needsBuildKit(dockerfile)).toBe(expected);
});

test('base images have their arguments put in, and stages are none', () => {
  const dockerfile =
    'ARG A="x:1"\nARG B=y\nFROM --platform=z $A AS Build\nfrom build\nFROM scratch\nFROM r.test/${B}\n';
  expect(baseImages(dockerfile, { B: 'given' })).toEqual(['x:1', 'r.test/given']);
});
