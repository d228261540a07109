// A SAML application built on @node-saml/node-saml. It reads its options from the query, and answers with JSON.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SAML } from "@node-saml/node-saml";

const [port, provider, idpCert] = process.argv.slice(2);
const site = `http://127.0.0.1:${port}`;
const [key, certificate] = ["sp.key", "sp.pem"].map((file) => readFileSync(file, "utf8"));
const options = {
  issuer: site, callbackUrl: `${site}/acs`, logoutCallbackUrl: `${site}/slo`, entryPoint: `${provider}/saml/sso`, logoutUrl: `${provider}/saml/slo`,
  idpCert, idpIssuer: `${provider}/saml/metadata`, privateKey: key, decryptionPvk: key, signatureAlgorithm: "sha256", validateInResponseTo: "ifPresent",
};
const saml = new SAML(options);
let person;

createServer(async (request, response) => {
  const url = new URL(request.url, site);
  const query = Object.fromEntries(url.searchParams);
  const form = Object.fromEntries(new URLSearchParams(await text(request)));
  const redirect = (location) => response.writeHead(302, { location }).end();
  try {
    if (url.pathname === "/metadata") {
      response.end(saml.generateServiceProviderMetadata(certificate, certificate));
    } else if (url.pathname === "/login") {
      redirect(await new SAML({ ...options, ...JSON.parse(query.options ?? "{}"), cacheProvider: saml.cacheProvider }).getAuthorizeUrlAsync("a b&c", undefined, {}));
    } else if (url.pathname === "/acs") {
      ({ profile: person } = await saml.validatePostResponseAsync(form));
      response.end(JSON.stringify({ ...person, relayState: form.RelayState }));
    } else if (url.pathname === "/logout") {
      redirect(await saml.getLogoutUrlAsync(person, "", {}));
    } else if (form.SAMLRequest) {
      const { profile } = await saml.validatePostRequestAsync(form);
      redirect(await saml.getLogoutResponseUrlAsync(profile, "", {}, profile.nameID === person.nameID));
    } else {
      response.end(JSON.stringify(await saml.validatePostResponseAsync(form)));
    }
  } catch (error) {
    response.writeHead(400).end(JSON.stringify({ error: error.message }));
  }
}).listen(port, "127.0.0.1");
