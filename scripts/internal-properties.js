// Property names that pass only between our own modules, inside one copy of the package. The build for pages
// shortens them, which an app's minifier cannot know to be safe. A name must stay off this list if it is public, is
// stored or sent, or is shared with other copies through `Symbol.for('emlog')`. A test checks what it can of that.
const BY_PART = {
  encode: `
    ancestors appendError enclosingErrors encodeData encodeText encoding errorFields errorKey
    forKey forValue keyFor labels mask maskedPaths maxLength rootItems scrub secrecy secrecyOf serializer steps
    summarizeInstance textLabels toText withheld writesStrings`,
  logger: `
    baseScope cancel checkOptions encoder failureContext holdFrom levels outputs settled startedAt wait within`,
  timer: `startedBy stop`,
  delivery: `
    abandonedAt adopt afterMs batch carry endpoint heldUntil isHeldOff isReleased isReporting isUnanswered learn
    mirror pause post queue rank remove reportDrops requestAtOnce resume retryAfterMs sender sendNow sendSoon`,
  storage: `
    acquire announce changeLock controller database discard erase finish forget isActive isOpen isPending joinChannel
    loaded markChanged needsLock onTaken release releaseAll save since takeChanged watchLocalStorage`,
  page: `addWritten first inThisTask isLeaving isRepeat onLeave onReturn reportRepeats shortly`,
  instrument: `endsAt hasLeft hasOurTraceparent hasServerError releasesTrail`,
};

export const INTERNAL_PROPERTIES = Object.values(BY_PART).flatMap((names) => names.trim().split(/\s+/));
