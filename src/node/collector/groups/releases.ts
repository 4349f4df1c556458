// Which of two releases of an app is the newer.

/** A release, with the time of its earliest record. */
export interface DatedRelease {
  appVersion: string;
  began: number;
}

const VERSION_NUMBER = /^v?(\d+(?:\.\d+)*)(?:$|[-+])/;

const numbersOf = ({ appVersion }: DatedRelease): number[] | undefined =>
  VERSION_NUMBER.exec(appVersion)?.[1]!.split('.').map(Number);

/** Versions such as 1.10.0 go by their numbers, and others, such as commit hashes, by when they began. */
export function isNewer(release: DatedRelease, than: DatedRelease): boolean {
  if (release.appVersion === than.appVersion) return false;
  const [ours, theirs] = [numbersOf(release), numbersOf(than)];
  if (ours && theirs) {
    for (let place = 0; place < Math.max(ours.length, theirs.length); place++) {
      const difference = (ours[place] ?? 0) - (theirs[place] ?? 0);
      if (difference) return difference > 0;
    }
  }
  return release.began > than.began;
}
