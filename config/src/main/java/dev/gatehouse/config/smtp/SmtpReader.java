package dev.gatehouse.config.smtp;

import com.google.common.collect.ImmutableMap;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.policy.InvalidRuleException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** Reads {@code smtp}. */
public final class SmtpReader {
  private static final ImmutableMap<String, Smtp.Tls> TLS =
      ImmutableMap.of(
          "starttls", Smtp.Tls.STARTTLS, "implicit", Smtp.Tls.IMPLICIT, "none", Smtp.Tls.NONE);

  private SmtpReader() {}

  public static Optional<Smtp> read(Section smtp) {
    Optional<String> host = smtp.require("host", "mail.example.com").parse(SmtpReader::host);
    Smtp.Tls tls = smtp.get("tls").choice(TLS).orElse(Smtp.Tls.STARTTLS);
    int usualPort =
        switch (tls) {
          case STARTTLS -> 587;
          case IMPLICIT -> 465;
          case NONE -> 25;
        };
    int port = smtp.get("port").number(usualPort, 1, 65_535);
    String from = smtp.require("from", "login@example.com").parse(SmtpReader::from).orElse("");
    String user = smtp.get("user").name().orElse(null);
    String password =
        (user == null ? smtp.get("password") : smtp.require("password", "\"${SMTP_PASSWORD}\""))
            .text()
            .orElse("");
    if (user != null && tls == Smtp.Tls.NONE) {
      smtp.get("tls").warning("without TLS, the password and the codes travel in the clear");
    }
    List<X509Certificate> trusted = smtp.get("ca").file(KeyFiles::certificates).orElse(List.of());
    return host.map(name -> new Smtp(name, port, tls, from, user, password, trusted));
  }

  private static String host(String text) throws InvalidRuleException {
    if (!text.matches("[\\w.-]+") && !InetAddresses.isInetAddress(text)) {
      throw new InvalidRuleException("write only the name, and put the port in \"port\"");
    }
    return text;
  }

  public static String from(String text) throws InvalidRuleException {
    String address = "[^\\s@<>,\"]+@[\\w.-]+";
    if (!text.matches(address + "|[^\\p{Cntrl}<>@,]*<" + address + ">")) {
      throw new InvalidRuleException(
          "write it like login@example.com or \"Example <login@example.com>\"");
    }
    return text;
  }
}
