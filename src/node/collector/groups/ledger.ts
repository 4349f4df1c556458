// The facts of some groups, read into memory to be worked on. A group is a set of fingerprints that are linked.
// Each fingerprint keeps its own facts and the group's are derived from them, so joining two groups is one link.
import type { GroupStatus } from '../../../shared/wire/read-api.js';
import type { Fact, GroupStore } from '../stores/group-store.js';
import type { RecordKey } from '../stores/records.js';
import type { DatedRelease } from './releases.js';

/** Each kind of fact, and its value. The subject is a fingerprint unless something else is said. */
export interface Values {
  /** The detail is the other fingerprint. The group is named after the one that has no elder. */
  link: 'elder' | 'younger';
  /** The fingerprint was made with a source map. */
  mapped: true;
  /** The release. The version is the negated time, so that the earliest holds. */
  first: string;
  /** The release. The version is the time. */
  last: string;
  /** The newest release of a fingerprint or of an app. `app` is the subject of the app's own fact. */
  newest: DatedRelease & { app: string };
  /** Of a release. The version is the time of its earliest record, negated. */
  release: true;
  status: Status;
  /** The version is when an import last brought records of this fingerprint. */
  imported: true;
  /** The detail tells a group's alerts apart, and the version is a state from alerts/outbox.ts. */
  alert: Alert;
}

export interface Status {
  status: GroupStatus;
  since: number;
  /** When the group was resolved: the newest release that it had been seen in, and the app's newest. */
  seenIn?: DatedRelease;
  latest?: DatedRelease;
}

/** It holds nothing that was logged, so erasing a record leaves nothing of it here. */
export interface Alert {
  event: 'new' | 'regressed';
  receivedAt: number;
  record: RecordKey;
}

export type Kind = keyof Values;

export interface Entry<K extends Kind> {
  version: number;
  value: Values[K];
}

const EVERY_KIND: Kind[] = ['link', 'mapped', 'first', 'last', 'newest', 'release', 'status', 'imported'];

export function toFact<K extends Kind>(kind: K, subject: string, entry: Entry<K>, detail = ''): Fact {
  return { kind, subject, detail, version: entry.version, value: JSON.stringify(entry.value) };
}

export class Ledger {
  /** By subject, and then by kind and detail. */
  private readonly facts = new Map<string, Map<string, Fact>>();
  private readonly changed = new Set<Fact>();

  constructor(
    private readonly store: GroupStore,
    private readonly kinds = EVERY_KIND,
  ) {}

  /** Reads the facts of these subjects, and of all that are linked to them. */
  async load(wanted: Iterable<string>): Promise<this> {
    const subjects = [...new Set(wanted)].filter((subject) => !this.facts.has(subject));
    if (!subjects.length) return this;
    const found = await this.store.facts({ kinds: this.kinds, subjects });
    for (const subject of subjects) this.facts.set(subject, new Map());
    for (const fact of found) this.facts.get(fact.subject)?.set(`${fact.kind} ${fact.detail}`, fact);
    return this.load(found.filter(({ kind }) => kind === 'link').map(({ detail }) => detail));
  }

  async save(): Promise<void> {
    if (this.changed.size) await this.store.putFacts([...this.changed]);
    this.changed.clear();
  }

  get<K extends Kind>(kind: K, subject: string): Entry<K> | undefined {
    const fact = this.facts.get(subject)?.get(`${kind} `);
    return fact && { version: fact.version, value: JSON.parse(fact.value) };
  }

  /** Does nothing if a version as high is known. The subject must have been loaded. */
  put<K extends Kind>(kind: K, subject: string, entry: Entry<K>, detail = ''): void {
    const known = this.facts.get(subject)!;
    const earlier = known.get(`${kind} ${detail}`);
    if (earlier && earlier.version >= entry.version) return;
    const fact = toFact(kind, subject, entry, detail);
    if (earlier) this.changed.delete(earlier);
    known.set(`${kind} ${detail}`, fact);
    this.changed.add(fact);
  }

  /** The entry that holds for a fingerprint's whole group. */
  ofGroup<K extends Kind>(kind: K, fingerprint: string): Entry<K> | undefined {
    const entries = this.members(fingerprint).flatMap((member) => this.get(kind, member) ?? []);
    return entries.sort((a, b) => b.version - a.version)[0];
  }

  /** The fingerprints of this one's group, in alphabetical order. */
  members(fingerprint: string): string[] {
    const members = new Set([fingerprint]);
    for (const member of members) for (const { detail } of this.links(member)) members.add(detail);
    return [...members].sort();
  }

  /** Two collectors may have linked at once, and left a group with several eldest fingerprints or with none. */
  groupOf(fingerprint: string): string {
    if (!this.links(fingerprint).length) return fingerprint;
    const members = this.members(fingerprint);
    const isEldest = (member: string): boolean =>
      this.links(member).every(({ value }) => JSON.parse(value) !== 'elder');
    return members.find(isEldest) ?? members[0]!;
  }

  /** The group that `younger` is in takes the name of the one that `elder` is in. */
  link(elder: string, younger: string): void {
    const [kept, joining] = [this.groupOf(elder), this.groupOf(younger)];
    if (kept === joining) return;
    this.put('link', joining, { version: 0, value: 'elder' }, kept);
    this.put('link', kept, { version: 0, value: 'younger' }, joining);
  }

  private links(fingerprint: string): Fact[] {
    return [...(this.facts.get(fingerprint)?.values() ?? [])].filter(({ kind }) => kind === 'link');
  }
}
