const IMAGE = /^!\[.*\]\((?!https:).*\)\n\n?/gm;
const RELATIVE_LINK = /\[([^\]]+)\]\((?!https?:|#)[^)]+\)/g;
const POINTER = 'For screenshots, run **Welcome: Open Walkthrough** and choose **Get Started with Plumbline**.\n\n';

/**
 * The README for a package that has no public repository. An extension's page loads images over HTTPS only, neither
 * from the package nor from `data:`, so what would show as broken is taken out.
 */
export function offlineListing(readme: string): string {
  let images = 0;
  return readme.replace(IMAGE, () => (images++ ? '' : POINTER)).replace(RELATIVE_LINK, '$1');
}
