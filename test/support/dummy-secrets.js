// Token-shaped dummies are put together at run time, so that no scanner takes this file for a leak.
const run = (length) => 'Zq7Kw2'.repeat(length).slice(0, length);
const base64url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const armour = (edge) => `${'-'.repeat(5)}${edge} RSA PRIVATE KEY${'-'.repeat(5)}`;

const assemble = (partsByKind) =>
  Object.fromEntries(Object.entries(partsByKind).map(([kind, parts]) => [kind, [parts.join(''), run(6)]]));

/** Providers' tokens: each kind's text, and a part of it that must not be written. */
export const PREFIXED_TOKENS = {
  ...assemble({
    GitLab: ['glpat', '-', run(20)],
    'Stripe webhooks': ['whsec', '_', run(32)],
    SendGrid: ['SG', '.', run(22), '.', run(43)],
    npm: ['npm', '_', run(36)],
    GitHub: ['ghp', '_', run(36)],
    'GitHub, fine-grained': ['github', '_pat_', run(22), '_', run(59)],
    Stripe: ['sk', '_live_', run(24)],
    Slack: ['xox', 'b-1234567890-', run(24)],
    OpenAI: ['sk', '-proj-', run(48)],
    Anthropic: ['sk', '-ant-api03-', run(80)],
    Google: ['AI', 'za', run(35)],
    'Google OAuth': ['ya29', '.', run(40)],
    "Google's client secret": ['GOCSPX', '-', run(28)],
    Vault: ['hvs', '.', run(24)],
    PyPI: ['pypi', '-Ag', run(40)],
  }),
  AWS: [['AK', 'IA', run(16).toUpperCase()].join(''), run(6).toUpperCase()],
};

/** All the secrets that are known by their form, given in the same way. */
export const SHAPED_SECRETS = {
  ...PREFIXED_TOKENS,
  ...assemble({
    'a Slack webhook': ['https://hooks.slack', '.com/services/T01/B01/', run(24)],
    'a JWT': [base64url({ alg: 'HS256' }), '.', base64url({ sub: 1 }), '.', run(43)],
    'a bearer value': ['Bearer ', run(12)],
    'a private key': [armour('BEGIN'), '\n', run(64), '\n', armour('END')],
    "a URL's password": ['postgres://app:', run(6), '/#', run(6), '@db.example/loans'],
    'a reset link': ['https://shop.example/reset-password/', run(32)],
  }),
  'basic credentials': [`Basic ${btoa('ann:plum')}`, btoa('ann:plum').slice(0, 10)],
  'a card number': ['4242'.repeat(4), '42424242'],
  'a card number in groups': [['3782', '822463', '10005'].join(' '), '822463'],
};
