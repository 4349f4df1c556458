// Each library really fails, against a loopback mock and with dummy credentials, and we read what is written.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { capture } from '../../../support/capture.js';
import { installAside } from '../../../support/install-aside.js';
import { mockHttp, mockMysql, mockPostgres, mockRedis } from './mocks.js';

const folder = installAside(
  ...`@aws-sdk/client-sts@3.1193.0 @azure/core-rest-pipeline@1.24.0 @hapi/boom@10.0.1 @octokit/request@10.0.19
    @urql/core@6.0.3 class-validator@0.15.1 drizzle-orm@0.45.4 execa@9.6.1 gaxios@7.3.1 got@14.6.6 graphql@16.15.0
    graphql-request@7.4.0 http-errors@2.0.1 ioredis@5.11.1 joi@18.3.2 knex@3.3.0 ky@1.14.3 mongoose@8.24.15
    mysql2@3.27.0 node-fetch@3.3.2 ofetch@1.5.1 openai@6.49.0 pg@8.23.1 sequelize@6.37.8 stripe@23.4.0
    superagent@10.4.2 superstruct@2.0.2 verror@1.10.1 yup@1.7.1`.split(/\s+/),
);
// A module in that folder finds its packages, and those of this project above it.
writeFileSync(join(folder, 'load.mjs'), 'export const load = (name) => import(name);');
const { load } = await import(pathToFileURL(join(folder, 'load.mjs')).href);
const loadDefault = async (name) => (await load(name)).default;

vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
vi.stubEnv('METADATA_SERVER_DETECTION', 'none');
for (const name of ['HTTP_PROXY', 'HTTPS_PROXY', 'http_proxy', 'https_proxy']) vi.stubEnv(name, '');

/** Neither has a shape that gives it away. */
const SECRET = 'plum-Orchard7';
const PRIVATE = 'my private note';

const mocks = await Promise.all([mockHttp(SECRET), mockPostgres(PRIVATE), mockMysql(PRIVATE), mockRedis()]);
const [http, postgres, mysql, redis] = mocks;
afterAll(() => mocks.forEach((mock) => mock.close()));

/** Logs what `fail` throws in each usual way. Every line must hold the facts, and nothing that was sent. */
async function expectClean(fail, facts) {
  const thrown = await (async () => fail())().then(
    () => expect.unreachable('the library did not fail'),
    (error) => error,
  );
  const { log, lines } = capture();
  log.error(thrown);
  log.error({ err: thrown }, 'failed');
  log.warn('failed', { attempts: [thrown] });
  log.error('failed', new Error('wrapped', { cause: thrown }));

  expect(lines).toHaveLength(4);
  for (const line of lines) {
    for (const hidden of [SECRET, PRIVATE, '[cut: ', '[Threw']) expect(line).not.toContain(hidden);
    for (const fact of facts) expect(line).toContain(fact);
  }
}

const url = `${http.origin}/loans?access_token=${SECRET}`;
const headers = { authorization: `Token ${SECRET}`, 'x-own': SECRET };
const body = { note: PRIVATE, password: SECRET };
const CALL = ['POST', '/loans', '422', 'req-77'];
const REPLY = 'loan is locked';

describe('HTTP clients, GraphQL clients and cloud SDKs', () => {
  const clients = {
    axios: [
      async () => (await import('axios')).default.post(url, body, { headers, proxy: false }),
      [...CALL, REPLY],
    ],
    'axios, its response': [
      async () => {
        const { default: axios } = await import('axios');
        throw await axios.post(url, body, { headers, proxy: false, validateStatus: null });
      },
      [...CALL, REPLY],
    ],
    got: [async () => (await loadDefault('got')).post(url, { headers, json: body }), [...CALL, REPLY]],
    ky: [async () => (await loadDefault('ky')).post(url, { headers, json: body }), CALL],
    ofetch: [
      async () => (await load('ofetch')).ofetch(url, { method: 'POST', headers, body }),
      [...CALL, REPLY],
    ],
    superagent: [
      async () => (await loadDefault('superagent')).post(url).set(headers).send(body),
      [...CALL, REPLY],
    ],
    'node-fetch, its response': [
      async () => {
        throw await (
          await loadDefault('node-fetch')
        )(url, { method: 'POST', headers, body: PRIVATE });
      },
      ['/loans', '422', 'req-77'],
    ],
    'graphql-request': [
      async () =>
        (await load('graphql-request')).request(`${http.origin}/graphql`, 'query Loan { id }', body, headers),
      ['422', REPLY],
    ],
    urql: [
      async () => {
        const { Client, fetchExchange } = await load('@urql/core');
        const client = new Client({
          url: `${http.origin}/graphql`,
          exchanges: [fetchExchange],
          fetchOptions: { headers },
        });
        throw (await client.mutation('mutation Save { id }', body)).error;
      },
      ['422', REPLY],
    ],
    Octokit: [
      async () =>
        (await load('@octokit/request')).request('POST /loans', { baseUrl: http.origin, headers, ...body }),
      [...CALL, REPLY],
    ],
    "Google's gaxios": [
      async () => (await load('gaxios')).request({ url, method: 'POST', headers, data: body }),
      [...CALL, REPLY],
    ],
    AWS: [
      async () => {
        const { STSClient, AssumeRoleCommand } = await load('@aws-sdk/client-sts');
        const credentials = { accessKeyId: 'dummy', secretAccessKey: SECRET, sessionToken: SECRET };
        const client = new STSClient({
          endpoint: http.origin,
          region: 'eu-west-1',
          credentials,
          defaultsMode: 'standard',
        });
        await client.send(new AssumeRoleCommand({ RoleArn: PRIVATE, RoleSessionName: PRIVATE }));
      },
      ['Locked', '422', 'req-77', REPLY],
    ],
    Azure: [
      async () => {
        const { createDefaultHttpClient, createHttpHeaders, createPipelineRequest, RestError } =
          await load('@azure/core-rest-pipeline');
        const request = createPipelineRequest({
          url,
          method: 'POST',
          headers: createHttpHeaders(headers),
          body: PRIVATE,
          allowInsecureConnection: true,
        });
        const response = await createDefaultHttpClient().sendRequest(request);
        throw new RestError('refused', { statusCode: response.status, request, response });
      },
      [...CALL, REPLY],
    ],
    Stripe: [
      async () => {
        const Stripe = await loadDefault('stripe');
        const stripe = new Stripe(SECRET, {
          host: http.host,
          port: http.port,
          protocol: 'http',
          telemetry: false,
        });
        await stripe.customers.create({ description: PRIVATE });
      },
      ['422', 'req-77', REPLY],
    ],
    OpenAI: [
      async () => {
        const OpenAI = await loadDefault('openai');
        await new OpenAI({ apiKey: SECRET, baseURL: http.origin }).embeddings.create({
          model: 'any',
          input: PRIVATE,
        });
      },
      ['422', 'req-77', REPLY],
    ],
  };
  test.each(Object.keys(clients))('%s', (name) => expectClean(...clients[name]));
});

describe('validators', () => {
  const DIGITS = /^\d+$/;
  const validators = {
    async zod() {
      const { z } = await import('zod');
      z.object({ password: z.string().regex(DIGITS) }).parse(body, { reportInput: true });
    },
    async valibot() {
      const v = await import('valibot');
      v.parse(v.object({ password: v.pipe(v.string(), v.regex(DIGITS)) }), body);
    },
    async ajv() {
      const { Ajv } = await import('ajv');
      const properties = { password: { type: 'string', pattern: DIGITS.source } };
      await new Ajv().compile({ $async: true, type: 'object', properties })(body);
    },
    async joi() {
      const Joi = await loadDefault('joi');
      await Joi.object({ password: Joi.string().pattern(DIGITS) }).validateAsync(body);
    },
    async yup() {
      const { object, number } = await load('yup');
      await object({ password: number() }).validate(body, { abortEarly: false });
    },
    async superstruct() {
      const { assert, type, number } = await load('superstruct');
      assert(body, type({ password: number() }));
    },
    async 'class-validator'() {
      const { Matches, validateOrReject } = await load('class-validator');
      class SignUp {}
      Matches(DIGITS)(SignUp.prototype, 'password');
      await validateOrReject(Object.assign(new SignUp(), body));
    },
    async mongoose() {
      const mongoose = await loadDefault('mongoose');
      const User = mongoose.model('User', { note: String, password: { type: String, match: DIGITS } });
      await new User(body).validate();
    },
    async 'mongoose, casting'() {
      const mongoose = await loadDefault('mongoose');
      await new (mongoose.model('Account', { note: String, password: Number }))(body).validate();
    },
    async Sequelize() {
      const { Sequelize, DataTypes } = await load('sequelize');
      const password = { type: DataTypes.STRING, validate: { is: DIGITS } };
      const User = new Sequelize({ dialect: 'postgres' }).define('User', {
        note: DataTypes.STRING,
        password,
      });
      await User.build(body).validate();
    },
  };
  test.each(Object.keys(validators))('%s names the path of a bad password, and not its value', (name) =>
    expectClean(validators[name], ['password']),
  );
});

describe('databases', () => {
  const INSERT = 'insert into users (note, password) values';
  const connection = ({ host, port }) => ({ host, port, user: 'app', password: SECRET, database: 'loans' });
  const drivers = {
    async pg() {
      const pool = new (await load('pg')).Pool(connection(postgres));
      onTestFinished(() => pool.end());
      await pool.query(`${INSERT} ($1, $2)`, [PRIVATE, SECRET]);
    },
    async mysql2() {
      const client = await (await load('mysql2/promise')).createConnection(connection(mysql));
      onTestFinished(() => client.destroy());
      await client.query(`${INSERT} (?, ?)`, [PRIVATE, SECRET]);
    },
    async 'Knex on MySQL'() {
      const knex = (await loadDefault('knex'))({
        client: 'mysql2',
        connection: connection(mysql),
        version: '8.0',
      });
      onTestFinished(() => knex.destroy());
      await knex('users').insert(body);
    },
    async Drizzle() {
      const { pgTable, text } = await load('drizzle-orm/pg-core');
      const database = (await load('drizzle-orm/node-postgres')).drizzle({
        connection: connection(postgres),
      });
      onTestFinished(() => database.$client.end());
      await database.insert(pgTable('users', { note: text(), password: text() })).values(body);
    },
    async Sequelize() {
      const { Sequelize } = await load('sequelize');
      const database = new Sequelize({
        ...connection(postgres),
        username: 'app',
        dialect: 'postgres',
        databaseVersion: '16.0.0',
        logging: false,
      });
      onTestFinished(() => database.close());
      await database.query(`${INSERT} ($1, $2)`, { bind: [PRIVATE, SECRET] });
    },
  };
  test.each(Object.keys(drivers))('%s gives the broken constraint, and no bound value', (name) =>
    expectClean(drivers[name], ['users_note_key']),
  );

  test('ioredis gives the command, and no argument', () =>
    expectClean(async () => {
      const Redis = await loadDefault('ioredis');
      const client = new Redis(redis.port, redis.host, { enableReadyCheck: false, disableClientInfo: true });
      onTestFinished(() => client.disconnect());
      await client.set('note', PRIVATE);
    }, ['READONLY', '"set"']));
});

describe('processes and error classes', () => {
  const args = ['-e', 'console.error("no such loan"); process.exit(3)', '--', '--token', SECRET];
  const failures = {
    execa: [
      async () => (await load('execa')).execa(process.execPath, args),
      ['"exitCode":3', 'no such loan'],
    ],
    execFileSync: [
      async () =>
        (await import('node:child_process')).execFileSync(process.execPath, args, { stdio: 'pipe' }),
      ['"status":3', 'no such loan'],
    ],
    'a spawn of no program': [
      async () => (await import('node:child_process')).execFileSync(join(folder, 'missing'), args),
      ['ENOENT', '--token'],
    ],
    'http-errors': [
      async () => Promise.reject((await loadDefault('http-errors'))(404)),
      ['NotFoundError', '"status":404'],
    ],
    Boom: [async () => Promise.reject((await load('@hapi/boom')).conflict(REPLY)), ['409', REPLY]],
    graphql: [
      async () => (await load('graphql')).parse(`{ signIn(note: "${PRIVATE}") `),
      ['Syntax Error', '"line":1'],
    ],
  };
  test.each(Object.keys(failures))('%s', (name) => expectClean(...failures[name]));

  test('a chain of seven VErrors has each link once, down to its root', async () => {
    const VError = await loadDefault('verror');
    let error = Object.assign(new Error('root'), { code: 'EROOT' });
    for (let link = 0; link < 7; link++) error = new VError(error, 'link %d', link);
    const { log, lines } = capture();
    log.error(error);
    expect(lines[0].match(/"stack"/g)).toHaveLength(8);
    expect(lines[0]).toContain('EROOT');
  });
});
