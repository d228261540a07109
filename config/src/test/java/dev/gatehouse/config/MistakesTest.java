package dev.gatehouse.config;

import static dev.gatehouse.config.ConfigurationFiles.BASE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.problems.Problem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MistakesTest {
  @TempDir Path directory;
  private ConfigurationFiles files;

  @BeforeEach
  void start() {
    files = new ConfigurationFiles(directory);
  }

  @Test
  void allErrorsComeAtOnceWithPlaceCauseAndSuggestion() {
    String text =
        BASE
            + """
            unmached: anyone
            subcomponents:
              - name: reports
                allow: {roles: [mangaer]}
                name: again
        data-dir: ${NOWHERE}
        """;
    assertThat(files.errors(text))
        .containsExactly(
            "9:5: unknown key \"unmached\" in application \"shop\"; did you mean \"unmatched\"?",
            "12:25: unknown role \"mangaer\" in subcomponent \"reports\"; did you mean \"manager\"?",
            "13:9: duplicate key \"name\", first set on line 11; keep one of them",
            "14:11: the variable NOWHERE is not set; set it, or give a default as ${NOWHERE:default}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      {name: a, prefix: /a, allow: anyone}, {name: b, prefix: A/, allow: anyone} => ambiguous
      {name: a, exact: "/{x}", allow: anyone}, {name: b, exact: "/{y}", allow: anyone} => ambiguous
      {name: a, allow: anyone}, {name: b, prefix: /*, allow: anyone} => ambiguous
      {name: a, prefix: /a, allow: anyone}, {name: a, prefix: /b, allow: anyone} => already used
      {name: a, prefix: /a, exact: /b, allow: anyone} => more than one
      {name: a, prefix: /a} => has no "allow"
      {name: a, alow: anyone} => did you mean "allow"
      {name: a, prefix: , allow: anyone} => has no value
      {name: a, prefix: "${EMPTY:}", allow: anyone} => it is empty
      {name: a, prefix: /a/*/b, allow: anyone} => one *
      {name: a, exact: /a*, allow: anyone} => one *
      {name: a, prefix: "/a?b", allow: anyone} => never sees a query
      {name: a, prefix: /a/../b, allow: anyone} => would be refused
      {name: a, prefix: "/a{x}", allow: anyone} => whole segment
      {name: a, prefix: "/{x}/{x}", allow: anyone} => appears twice
      {name: a, exact: "https://other.example.com/a", allow: anyone} => not this application's host
      {name: a, exact: other.example.com/a, allow: anyone} => not this application's host
      {name: a, pattern: "(a", allow: signed-in} => never closed
      {name: a, pattern: a, allow: anyone} => cannot allow anyone
      {name: a, pattern: a, allow: {anyone: true, methods: GET}} => cannot allow anyone
      {name: a, allow: manager} => not a grant
      {name: a, allow: {scopes: read}} => add "bearer"
      {name: a, allow: {}} => grant is empty
      {name: a, allow: {roles: []}} => empty list
      {name: a, allow: {roles: }} => has no value
      {name: a, allow: {role: [manager]}} => did you mean "roles"
      {name: a, allow: {x-roles: [manager]}} => unknown key
      {name: a, allow: {anyone: false}} => remove it
      {name: a, allow: {anyone: true, roles: manager}} => meaningless
      {name: a, allow: {methods: "GET POST"}} => not an HTTP method
      {name: a, allow: {networks: 10.0.0.0/33}} => from 0 to 32
      {name: a, allow: {networks: example.com}} => not an IP address
      {name: a, allow: {when: "user.logn == 'a'"}} => there is no user.logn
      {name: a, allow: {when: !has(user.attributes.a) true}} => YAML tag
      {name: a, allow: anyone, deny: {users: Alice}} => did you mean "alice"
      {name: a, allow: anyone, deny: {groups: SALES}} => did you mean "sales"
      """)
  void aBadSubcomponentIsOneClearError(String subcomponents, String cause) {
    assertThat(files.errors(BASE + "    subcomponents: [" + subcomponents + "]\n"))
        .singleElement()
        .asString()
        .startsWith("9:")
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      `    preserve-host: no` => use one of true, false
      `    unmatched: signedin` => did you mean "signed-in"
      `    timeouts: {connect: 5}` => with a unit
      `data-dir: ${A:${B}}` => not nested
      `    routes: [{path: /, filters: ["AddRequestHeader=a b, c"]}]` => not a header name
      `    timeouts: {response: 0s}` => more than zero
      `    public-extensions: ["*.css"]` => last dot
      `    identity-headers: {Host: user.login}` => sets "Host" itself
      `    identity-headers: {"a b": user.login}` => not a header name
      `    identity-headers: {X-A: login}` => write user.login
      `    routes: [{path: /a/**, upstream: "http://a"}]` => plain path
      `    routes: [{path: /a, upstream: "a:80"}]` => must start with http
      `    routes: [{path: /a, upstream: "http://u:p@a"}]` => user name or password
      `    routes: [{path: /a, upstream: "http://a"}, {path: /A/, upstream: "http://b"}]` => already used
      `  - {name: b, url: "https://SHOP.example.com.:443", upstream: "http://a"}` => already used on line 7
      `  - {name: b, url: "https://b.example.com/app", upstream: "http://a"}` => cannot have a path
      `  - {name: b, url: "https://b.example.com"}` => has no "upstream"
      `    routes: [{path: /a, upstream: ["http://a/x", "http://b/y"]}]` => different paths
      `    routes: [{path: /a, filters: ["AddRequestHedaer=a, b"]}]` => did you mean "AddRequestHeader"
      `    routes: [{path: /a, filters: ["SetRequestHeader=EID.User, root"]}]` => no filter can touch
      `    routes: [{path: /a, filters: ["RemoveRequestHeader=X-Forwarded-For"]}]` => no filter can touch
      `    routes: [{path: /a, filters: ["MapRequestHeader=a, X-Gatehouse-Assertion"]}]` => no filter can touch
      `    routes: [{path: /a, filters: ["AddRequestHeadersIfNotPresent=a:b, eid_user:c"]}]` => no filter can touch
      `    routes: [{path: /a, filters: ["SetResponseHeader=Content-Length, 1"]}]` => no filter can touch
      `    routes: [{path: /a, filters: ["AddRequestHeader=a, #{1+1}"]}]` => not evaluated
      `    routes: [{path: /a, filters: ["AddRequestHeader=a"]}]` => AddRequestHeader=name, value
      `    routes: [{path: /a, filters: ["RewritePath=/(a, /b"]}]` => regular expression
      `    routes: [{path: /a, filters: ["RewritePath=/a, /$1"]}]` => for the replacement
      `    routes: [{path: /a, filters: ["PrefixPath=/a/.."]}]` => plain path
      `    routes: [{path: /a, filters: ["RedirectTo=200, /b"]}]` => the status 301
      `    cors: {origins: "*", credentials: true}` => every site
      `    cors: {origins: "https://a/b"}` => cannot have a path
      `    upstream-tls: {ca: gatehouse.yaml}` => has no certificate
      server: {tls: {certificates: {pkcs12: gatehouse.yaml}}} => cannot be opened
      server: {limits: {headers: 5GiB}} => from 1KiB to 1MiB
      server: {limits: {connections: 0}} => from 1 to
      tracing: {otlp: "http://a", sample: 2} => from 0 to 1
      `    forward-auth: envoy` => server.trusted-proxies
      `    bearer: {audience: a, algorithms: [HS256]}` => published key
      `    bearer: {}` => has no "audience"
      sign-in: {client-id: a} => for an external provider
      cluster: {redis: "http://a"} => redis://host
      cluster: {redis: "redis://a", secret: short} => at least 32
      version: 2 => is not a choice
      server: {listen: "example.com:80"} => IP address and a port
      server: [a] => must be keys with values
      management: {listen: "127.0.0.1:8080"} => both use port 8080
      sign-in: {logout-path: logout} => leading slash
      sign-in: {logout-path: /OAuth2Callback} => the same
      sign-in: {callback-path: /oauth/back} => under the embedded provider
      idp: {issuer: "https://login.example.com"} => must end in /oauth
      idp: {clients: [{id: gatehouse, redirect-uris: "https://a/b"}]} => belongs to the gateway
      idp: {clients: [{id: a, redirect-uris: "https://a/*"}]} => without # or *
      idp: {clients: [{id: a, redirect-uris: "javascript://a/b"}]} => whole address
      idp: {clients: [{id: a, grants: [implicit]}]} => is not a choice
      idp: {clients: [{id: a, grants: [client_credentials]}]} => needs a "secret"
      idp: {clients: [{id: a, grants: [token_exchange]}]} => needs a "secret"
      idp: {clients: [{id: a, grants: [], pkce: false}]} => can do without PKCE
      idp: {clients: [{id: a, grants: [password], mfa: true}]} => cannot ask for a second factor
      idp: {clients: [{id: a, grants: [], acts-for: {users: alice}}]} => has no "certificates"
      idp: {clients: [{id: a, grants: [], lifetimes: {access-token: 2d}}]} => from 1s to 1d
      console: {allow: anyone} => cannot be open to anyone
      console: {allow: signed-in, application: shp} => did you mean "shop"
      idp: {key-rotation: 1h} => 1d or more
      idp: {upstreams: [{name: a}]} => has no "oidc"
      idp: {upstreams: [{name: a/b, oidc: {issuer: "https://a", client-id: b}}]} => part of an address
      sign-in: {mfa: {amr: [pwd]}} => for an external provider
      cluster: {database: "postgresql://a@b/c"} => has no "secret"
      cluster: {database: "mysql://a@b/c", secret: 0123456789abcdef0123456789abcdef} => postgresql://user
      smtp: {host: "a:25", from: a@b} => put the port
      smtp: {host: a, from: nobody} => login@example.com
      data-dir: ${file:absent.txt} => no such file
      data-dir: ${UNCLOSED => never closed
      data-dir: "a\\d" => single quotes
      data-dir: {argon2}$argon2id => put the hash in quotes
      data-dir: *nowhere => no finished anchor
      `\tdata-dir: a` => not tabs
      --- {} => second YAML document
      """)
  void aBadSettingIsOneClearError(String line, String cause) {
    assertThat(files.errors(BASE + line + "\n"))
        .singleElement()
        .asString()
        .startsWith("9:")
        .contains(cause);
  }

  @Test
  void roleCyclesAreNamed() {
    String text =
        BASE.replace(
            "manager: {users: [alice]}", "{a: {includes: b}, b: {includes: c}, c: {includes: a}}");
    assertThat(files.errors(text)).singleElement().asString().contains("a -> b -> c -> a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hunter2",
        "{noop}hunter2",
        "{bcrypt}hunter2",
        "$2y$31$hunter2hijklmnopqrstuuABCDEFGHIJKLMNOPQRSTUVWXYZ01234",
        "$argon2id$v=19$m=9999999,t=2,p=1$hunter2hunter2$hunter2hunter2hunter2hunter2"
      })
  void aPasswordThatIsNoUsableHashIsRefusedAndNotShown(String password) {
    assertThat(files.errors(BASE.replace("${HASH}", password)))
        .singleElement()
        .asString()
        .startsWith("2:30:")
        .contains("hash-password")
        .doesNotContain("hunter2");
  }

  @Test
  void loginsMustDifferInMoreThanCase() {
    String text = BASE.replace("roles:", "  - {login: ALICE, password: \"${HASH}\"}\nroles:");
    assertThat(files.errors(text))
        .singleElement()
        .asString()
        .startsWith("3:13:")
        .contains("line 2");
  }

  @Test
  void whatIsLegalButUnlikelyIsAWarning() throws Exception {
    Settings settings =
        files.load(
            BASE + "    subcomponents: [{name: a, deny: {users: leaver, methods: DELTE}}]\n");
    assertThat(settings.warnings())
        .extracting(Problem::message)
        .satisfiesExactly(
            unused -> assertThat(unused).contains("the role \"manager\""),
            origin -> assertThat(origin).contains("the sign-in pages share"),
            first -> assertThat(first).contains("lets nobody in"),
            second -> assertThat(second).contains("\"leaver\""),
            third -> assertThat(third).contains("\"DELTE\""));
  }

  @Test
  void rulesThatProtectLessThanTheySeemToAreWarnedOf() throws Exception {
    Settings settings =
        files.load(
            BASE
                + "    subcomponents: [{name: a, allow: anyone, deny: {networks: 192.0.2.0/24}}, {name: b, pattern: /secret/i, allow: signed-in}]\n");
    assertThat(settings.warnings().toString()).contains("add anyone: true", "JavaScript literal");
  }

  @Test
  void theListOfErrorsIsBounded() {
    String keys =
        IntStream.range(0, 5000).mapToObj(i -> "key" + i + ": 1\n").collect(Collectors.joining());
    assertThat(files.errors(BASE + keys)).hasSize(201).last().asString().contains("there is more");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      upstreams: [{name: a, saml: {metadata: "http://idp.test/md"}}] => must come over https
      upstreams: [{name: a, saml: {metadata: "https://idp.test/md", clock-skew: 11m}}] => at most 10m
      upstreams: [{name: a, saml: {metadata: "https://idp.test/md"}, group-map: {a: b}}] => which attribute has the groups
      saml-clients: [{metadata: "https://sp.test/md"}] => must be a file
      saml-clients: [{metadata: gatehouse.yaml, allow: anyone}] => cannot be for anyone
      clients: [{id: zoë, grants: [device_code]}] => only ASCII
      clients: [{id: a, grants: [device_code], scopes: ["a b"]}] => cannot have spaces
      """)
  void aBadSettingOfTheProviderIsOneClearError(String keys, String cause) {
    assertThat(files.errors(BASE + "idp: {" + keys + "}\n"))
        .singleElement()
        .asString()
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      'a' in user.roles => use includes
      request.path == '/a' => cannot depend on the path
      """)
  void aRoleDependsNeitherOnRolesNorOnThePath(String condition, String cause) {
    assertThat(files.errors(BASE.replace("{users: [alice]}", "{when: \"" + condition + "\"}")))
        .singleElement()
        .asString()
        .contains(cause);
  }

  @Test
  void includesAndExpandedValuesAreBounded() throws Exception {
    String chain =
        IntStream.range(0, 200)
            .mapToObj(n -> "r" + n + ": {includes: r" + (n + 1) + "}, ")
            .collect(Collectors.joining("", "{", "r200: {users: [alice]}}"));
    assertThat(files.errors(BASE.replace("manager: {users: [alice]}", chain)))
        .anyMatch(error -> error.contains("more than 100 roles deep"));

    Files.writeString(directory.resolve("big"), "x".repeat(100_000));
    assertThat(files.errors(BASE + "data-dir: \"" + "${file:big}".repeat(11) + "\"\n"))
        .singleElement()
        .asString()
        .contains("grows past 1 MiB");
  }
}
