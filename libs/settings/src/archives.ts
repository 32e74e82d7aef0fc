import { InputError } from '@rima/contracts';

/** A DICOMweb archive, to which one site may send. */
export interface ArchiveSettings {
  /** The DICOMweb root, without a password or a slash at its end. */
  readonly url: string;
  readonly authorization?: string;
  /** A site's name or id; else the server's first site. */
  readonly site?: string;
}

const VARIABLE = /^RIMA_ARCHIVE_(?:URL|TOKEN|SITE)(_\w+)?$/;

function archiveOf(values: Record<string, unknown>, ending: string): ArchiveSettings {
  const named = (part: string): string => `RIMA_ARCHIVE_${part}${ending}`;
  const [address = '', token, site] = ['URL', 'TOKEN', 'SITE'].map(
    (part) => (values[named(part)] as string | undefined)?.trim() || undefined,
  );
  const url = URL.canParse(address) && new URL(address);
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
    throw new InputError(`${named('URL')} must be a URL such as https://host/dicom-web.`);
  if (ending && !site)
    throw new InputError(`Set ${named('SITE')} to the site that may send there.`);
  if (token && (url.username || !/^[!-~]+$/.test(token))) {
    throw new InputError(
      `${named('TOKEN')} must be the token alone, and ${named('URL')} must then name no user.`,
    );
  }
  // Bytes, not text: a lone % in a password stays as it is.
  const user = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, byte: string) =>
    String.fromCharCode(parseInt(byte, 16)),
  );
  return {
    url: url.origin + url.pathname.replace(/(\/studies)?\/*$/, ''),
    authorization: url.username ? `Basic ${btoa(user)}` : token && `Bearer ${token}`,
    site,
  };
}

/** Variables with the same ending, such as `_2`, describe one archive. */
export function archiveSettings(values: Record<string, unknown>): ArchiveSettings[] {
  const endings = Object.keys(values).flatMap((name) => {
    const match = VARIABLE.exec(name);
    return match ? [match[1] ?? ''] : [];
  });
  return [...new Set(endings)].map((ending) => archiveOf(values, ending));
}
