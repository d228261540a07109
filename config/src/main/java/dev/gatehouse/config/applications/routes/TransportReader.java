package dev.gatehouse.config.applications.routes;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.keys.CredentialReader;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.yaml.Section;
import java.util.List;

/** Reads how an application or a route connects to its backends. What is not set is inherited. */
final class TransportReader {
  private TransportReader() {}

  static Transport read(Section owner, Transport inherited) {
    Section timeouts = owner.get("timeouts").section("\"timeouts\"");
    Section pool = owner.get("upstream-pool").section("\"upstream-pool\"");
    Section tls = owner.get("upstream-tls").section("\"upstream-tls\"");
    return new Transport(
        owner
            .get("upstream-protocol")
            .choice(ImmutableMap.of("http1", false, "http2", true))
            .orElse(inherited.http2()),
        tls.isPresent()
            ? tls.get("ca").file(KeyFiles::certificates).orElse(List.of())
            : inherited.trusted(),
        tls.isPresent()
            ? CredentialReader.read(tls, false).orElse(null)
            : inherited.clientCertificate(),
        timeouts.get("connect").duration(inherited.connectTimeout()),
        timeouts.get("response").duration(inherited.responseTimeout()),
        pool.get("idle").duration(inherited.idle()),
        pool.get("lifetime").duration(inherited.lifetime()));
  }
}
