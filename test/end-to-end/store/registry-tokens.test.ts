import { sign, X509Certificate } from 'node:crypto';
import { pullEntry } from '../../../src/store/registry/entries';
import { Store } from '../../../src/store/store';
import { client, serve } from '../../support/registry-mock';
import { makeCertificate, startRegistry } from '../../support/services';
import { tempFolder } from '../../support/workspace';

describe('a real registry with a token service', () => {
  let registry, tokens;
  const connect = (access) => client({ url: `http://${registry.host}` }, access);
  const push = async (to, tag) => {
    const config = await to.putBytes('application/vnd.example', Buffer.from(tag));
    await to.putManifest(tag, { config, layers: [config] });
  };

  beforeAll(async () => {
    const { cert, key, paths } = makeCertificate();
    const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
    const head = part({ typ: 'JWT', alg: 'RS256', x5c: [new X509Certificate(cert).raw.toString('base64')] });
    const now = Math.floor(Date.now() / 1000);
    tokens = await serve(({ form }) => {
      if (form.get('refresh_token') !== 'identity+/=') return [400, {}, { error: 'invalid_grant' }];
      const [type, name, actions] = form.get('scope').split(':');
      const access = [{ type, name, actions: actions.split(',') }];
      const signed = `${head}.${part({ iss: 'test', aud: 'test', nbf: now - 5, exp: now + 3000, access })}`;
      const signature = sign('sha256', Buffer.from(signed), key).toString('base64url');
      return [200, {}, { access_token: `${signed}.${signature}`, expires_in: 300 }];
    });
    const token = { realm: tokens.url, service: 'test', issuer: 'test', rootcertbundle: paths.cert };
    registry = await startRegistry({ auth: { token } });
  });
  beforeEach(() => tokens.requests.splice(0));
  afterAll(() => registry.stop());

  test('takes an identity token, and refuses a stale one with advice', async () => {
    await push(connect({ identityToken: 'identity+/=' }), 'one');
    expect(await connect({ identityToken: 'identity+/=' }).getManifest('one')).toMatchObject({ config: { size: 3 } });
    expect(Object.fromEntries(tokens.requests[0].form)).toMatchObject({
      grant_type: 'refresh_token',
      client_id: 'synobuild',
      service: 'test',
    });
    await expect(connect({ identityToken: 'stale' }).hasManifest('one')).rejects.toThrow(
      `its token service answers 400 (invalid_grant). Run: docker login ${registry.host}`,
    );
  });

  test('a token keeps its scopes, and is renewed once, before it expires', async () => {
    const ours = connect({ identityToken: 'identity+/=' });
    await push(ours, 'two');
    await ours.deleteManifest(`sha256:${'0'.repeat(64)}`);
    await push(ours, 'three');
    expect(tokens.requests).toHaveLength(3);
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 295_000);
    await Promise.all(['two', 'three'].map((tag) => ours.hasManifest(tag)));
    expect(tokens.requests.slice(3).map(({ form }) => form.get('scope'))).toEqual([
      expect.stringMatching(/,pull,push$/),
    ]);
  });

  test('its reason for a refusal is shown, and an artifact of another kind is not read', async () => {
    const ours = connect({ identityToken: 'identity+/=' });
    const config = { mediaType: 'application/vnd.example', digest: `sha256:${'1'.repeat(64)}`, size: 1 };
    await expect(ours.putManifest('bad', { config, layers: [] })).rejects.toThrow(
      'MANIFEST_BLOB_UNKNOWN: blob unknown',
    );
    await push(ours, 'steps-1-key');
    await expect(pullEntry(ours, new Store(tempFolder()), 'steps', 'key')).rejects.toThrow('of another kind');
  });
});
