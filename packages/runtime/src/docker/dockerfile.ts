const BUILDKIT_SYNTAX =
  /^#\s*syntax\s*=|^\s*(FROM|RUN)\s+--|^\s*(COPY|ADD)\s.*--(chmod|link|checksum|parents|exclude)|^\s*(RUN|COPY|ADD)\s.*<<-?["']?\w|\$\{?(BUILD|TARGET)(PLATFORM|OS|ARCH|VARIANT)\b/im;

/**
 * Whether the classic builder, which every engine has, would refuse or misread it. On containerd's image store, as in
 * Docker Desktop, that includes building for another platform.
 */
export function needsBuildKit(dockerfile: string): boolean {
  return BUILDKIT_SYNTAX.test(dockerfile);
}

/** The images that it starts from, other than its own stages. */
export function baseImages(dockerfile: string, args: Readonly<Record<string, string>>): string[] {
  const defaults = new Map(
    Array.from(dockerfile.matchAll(/^\s*ARG\s+(\w+)=["']?([^\s"']*)/gim), ([, name, value]) => [name, value]),
  );
  const stages = new Set(['scratch']);
  const images = new Set<string>();
  for (const [, from = '', stage] of dockerfile.matchAll(/^\s*FROM\s+(?:--\S+\s+)*(\S+)(?:[ \t]+AS\s+(\S+))?/gim)) {
    const image = from.replace(/\$\{?(\w+)\}?/g, (_match, name: string) => args[name] ?? defaults.get(name) ?? '');
    if (image !== '' && !stages.has(image.toLowerCase())) images.add(image);
    if (stage) stages.add(stage.toLowerCase());
  }
  return [...images];
}
