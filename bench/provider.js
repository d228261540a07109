// Stands in for an OpenID provider and an AuthZEN server, quickly enough to sign 100,000 people in.
//   node provider.js serve PORT
//   node provider.js sign-in URL COUNT     prints one session cookie for each person
const crypto = require("node:crypto");
const http = require("node:http");

const encode = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");

function serve(port) {
  const issuer = `http://127.0.0.1:${port}`;
  const { publicKey, privateKey } = crypto.generateKeyPairSync("rsa", { modulusLength: 2048 });

  function token(typ, login, claims) {
    const now = Math.floor(Date.now() / 1000);
    const unsigned = `${encode({ alg: "RS256", kid: "bench", typ })}.${encode({
      iss: issuer, sub: crypto.randomUUID(), iat: now, exp: now + 7200, preferred_username: login, name: `Person ${login}`,
      email: `${login}@example.com`, email_verified: true, groups: ["sales"], department: "finance", ...claims,
    })}`;
    return `${unsigned}.${crypto.sign("sha256", Buffer.from(unsigned), privateKey).toString("base64url")}`;
  }

  const pages = {
    "/.well-known/openid-configuration": () => ({
      issuer, authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/token`, jwks_uri: `${issuer}/keys`,
      response_types_supported: ["code"], subject_types_supported: ["public"], id_token_signing_alg_values_supported: ["RS256"],
    }),
    "/keys": () => ({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "bench" }] }),
    "/token": (body) => {
      const { login, nonce } = JSON.parse(Buffer.from(new URLSearchParams(body).get("code"), "base64url"));
      return {
        token_type: "Bearer", access_token: crypto.randomUUID(), refresh_token: crypto.randomUUID(), expires_in: 7200,
        id_token: token("JWT", login, { aud: "gatehouse", nonce, sid: crypto.randomUUID() }),
      };
    },
    "/access-token": () => token("at+jwt", "person0", { aud: "shop", client_id: "app", scope: "openid" }),
    "/access/v1/evaluation": () => ({ decision: true }),
  };

  http.createServer((request, response) => {
    let body = "";
    request.on("data", (piece) => (body += piece)).on("end", () => {
      const page = pages[request.url];
      response.writeHead(page ? 200 : 404, { "Content-Type": "application/json" }).end(JSON.stringify(page ? page(body) : {}));
    });
  }).listen(port, "127.0.0.1");
}

async function signIn(url, count) {
  const agent = new http.Agent({ keepAlive: true });
  const get = (address, Cookie) => new Promise((resolve, reject) =>
    http.get(address, { agent, headers: { Accept: "text/html", Cookie } }, (reply) => resolve(reply.resume().headers)).on("error", reject));
  const cookies = (headers) => (headers["set-cookie"] ?? []).map((cookie) => cookie.split(";")[0]);

  let next = 0;
  await Promise.all(Array.from({ length: 16 }, async () => {
    while (next < count) {
      const login = `person${next++}`;
      const start = await get(url, "");
      const asked = new URL(start.location).searchParams;
      const answer = new URLSearchParams({ state: asked.get("state"), code: encode({ login, nonce: asked.get("nonce") }) });
      const session = cookies(await get(`${asked.get("redirect_uri")}?${answer}`, cookies(start).join("; ")))
        .find((cookie) => cookie.startsWith("gatehouse_session"));
      if (!session) throw new Error(`${login} got no session`);
      console.log(session);
    }
  }));
  agent.destroy();
}

const [command, first, second] = process.argv.slice(2);
if (command === "serve") serve(Number(first));
else signIn(first, Number(second));
