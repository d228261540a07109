// Takes openid-client through each flow: node openid-client.js ISSUER SECRET
// It prints "visit URL" where a browser must go, and reads from standard input where that ended.
import assert from 'node:assert/strict';
import { createInterface } from 'node:readline';
import * as client from 'openid-client';

const [issuer, secret] = process.argv.slice(2);
const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
async function visit(url) {
  console.log(`visit ${url}`);
  return new URL((await lines.next()).value);
}

const config = await client.discovery(new URL(issuer), 'peer', secret, client.ClientSecretBasic(), {
  execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
});

const [pkceCodeVerifier, expectedState, expectedNonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
const callback = await visit(client.buildAuthorizationUrl(config, {
  redirect_uri: 'http://127.0.0.1:1/back',
  scope: 'openid profile',
  state: expectedState,
  nonce: expectedNonce,
  max_age: 60,
  code_challenge: await client.calculatePKCECodeChallenge(pkceCodeVerifier),
  code_challenge_method: 'S256',
}));
const tokens = await client.authorizationCodeGrant(config, callback, { pkceCodeVerifier, expectedState, expectedNonce, maxAge: 60 });
assert.equal((await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub)).username, 'alice');

const refreshed = await client.refreshTokenGrant(config, tokens.refresh_token);
assert.notEqual(refreshed.refresh_token, tokens.refresh_token);
assert.equal(refreshed.claims().sub, 'alice');

const own = await client.clientCredentialsGrant(config, { scope: 'read' });
assert.equal((await client.tokenIntrospection(config, own.access_token)).scope, 'read');
await client.tokenRevocation(config, own.access_token);
assert.equal((await client.tokenIntrospection(config, own.access_token)).active, false);

const device = await client.initiateDeviceAuthorization(config, { scope: 'openid' });
await visit(device.verification_uri_complete);
assert.equal((await client.pollDeviceAuthorizationGrant(config, device)).claims().sub, 'alice');

const bye = await visit(client.buildEndSessionUrl(config, {
  id_token_hint: refreshed.id_token, post_logout_redirect_uri: 'http://127.0.0.1:1/bye', state: 'x',
}));
assert.equal(bye.href, 'http://127.0.0.1:1/bye?state=x');
await assert.rejects(client.refreshTokenGrant(config, refreshed.refresh_token), { error: 'invalid_grant' });
console.log('all flows completed');
process.exit(0);
