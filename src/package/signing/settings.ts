/** An exported secret key, or the path of one. */
export const KEY_VARIABLE = 'SYNOBUILD_SIGNING_KEY';
export const PASSPHRASE_VARIABLE = 'SYNOBUILD_SIGNING_PASSPHRASE';
export const SYNOLOGY_TIMESTAMP_SERVER = 'http://timestamp.synology.com/timestamp.php';

export interface SigningSettings {
  /** A folder of GnuPG. Without it, the key is `key`, and without that GnuPG's own folder. */
  keydir?: string;
  keyfpr?: string;
  key?: string;
  passphrase?: string;
  /** Absent for a signature with no timestamp. */
  timestampServer?: string;
  timeoutSeconds: number;
}
