/** The folder of a release's ledgers. The format can move on while the version stays, so the name has both. */
export const fixtureName = (version, format) => (format === 1 ? version : `${version}-format-${format}`);
