package dev.gatehouse.idp.factor;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Suppliers;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.pages.PasskeyPrompt;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.web.webauthn.api.AuthenticatorAssertionResponse;
import org.springframework.security.web.webauthn.api.AuthenticatorAttestationResponse;
import org.springframework.security.web.webauthn.api.AuthenticatorSelectionCriteria;
import org.springframework.security.web.webauthn.api.AuthenticatorTransport;
import org.springframework.security.web.webauthn.api.Bytes;
import org.springframework.security.web.webauthn.api.CredentialRecord;
import org.springframework.security.web.webauthn.api.ImmutableCredentialRecord;
import org.springframework.security.web.webauthn.api.ImmutablePublicKeyCredentialUserEntity;
import org.springframework.security.web.webauthn.api.PublicKeyCredential;
import org.springframework.security.web.webauthn.api.PublicKeyCredentialCreationOptions;
import org.springframework.security.web.webauthn.api.PublicKeyCredentialRequestOptions;
import org.springframework.security.web.webauthn.api.PublicKeyCredentialRpEntity;
import org.springframework.security.web.webauthn.api.ResidentKeyRequirement;
import org.springframework.security.web.webauthn.api.UserVerificationRequirement;
import org.springframework.security.web.webauthn.jackson.WebauthnJacksonModule;
import org.springframework.security.web.webauthn.management.ImmutableRelyingPartyRegistrationRequest;
import org.springframework.security.web.webauthn.management.MapPublicKeyCredentialUserEntityRepository;
import org.springframework.security.web.webauthn.management.MapUserCredentialRepository;
import org.springframework.security.web.webauthn.management.RelyingPartyAuthenticationRequest;
import org.springframework.security.web.webauthn.management.RelyingPartyPublicKey;
import org.springframework.security.web.webauthn.management.Webauthn4JRelyingPartyOperations;
import tools.jackson.databind.json.JsonMapper;

/**
 * WebAuthn. Spring Security makes the options and checks the answers, for one person's passkeys at
 * a time.
 */
public final class Passkeys {
  private static final Supplier<JsonMapper> JSON =
      Suppliers.memoize(() -> JsonMapper.builder().addModule(new WebauthnJacksonModule()).build());
  private static final int MOST_LABEL_CHARACTERS = 60;
  private static final Logger LOG = LoggerFactory.getLogger(Passkeys.class);

  /** A factor's content, in Base64url. {@code synced} is whether the key can leave its device. */
  private record Stored(
      String credentialId, String attestation, List<String> transports, boolean synced) {}

  private final IdpContext context;
  private final Factors factors;
  private final Tickets tickets;

  public Passkeys(IdpContext context, Factors factors, Tickets tickets) {
    this.context = context;
    this.factors = factors;
    this.tickets = tickets;
  }

  /** Browsers offer them only on a host name, and over https unless that is localhost. */
  private boolean arePossible() {
    Origin origin = context.issuer().origin();
    return !InetAddresses.isUriInetAddress(origin.host())
        && (origin.secure() || ("." + origin.host()).endsWith(".localhost"));
  }

  public @Nullable PasskeyPrompt promptToAdd(ProviderSession session) {
    return arePossible() ? prompt(session, Ceremony::creationOptions) : null;
  }

  public @Nullable PasskeyPrompt promptToUse(ProviderSession session) {
    return arePossible() && !factors.of(session.subject(), Factor.Kind.PASSKEY).isEmpty()
        ? prompt(session, Ceremony::requestOptions)
        : null;
  }

  private PasskeyPrompt prompt(ProviderSession session, Function<Ceremony, Object> options) {
    String challenge = Secrets.token();
    tickets.issue(Tickets.Kind.PASSKEY_CHALLENGE, session.id() + challenge, session.subject(), "");
    return new PasskeyPrompt(
        challenge, JSON.get().writeValueAsString(options.apply(new Ceremony(session, challenge))));
  }

  /** The factor to add, if the browser's answer is good. */
  public Optional<Factor> confirm(
      ProviderSession session, String challenge, String answer, String label) {
    String name = CharMatcher.javaIsoControl().removeFrom(label).strip();
    return checked(session, challenge, ceremony -> ceremony.register(answer))
        .map(
            made ->
                new Factor(
                    Secrets.digest(made.getCredentialId().toBase64UrlString()),
                    Factor.Kind.PASSKEY,
                    name.isEmpty() ? "Passkey" : Ascii.truncate(name, MOST_LABEL_CHARACTERS, ""),
                    Json.write(
                        new Stored(
                            made.getCredentialId().toBase64UrlString(),
                            requireNonNull(made.getAttestationObject()).toBase64UrlString(),
                            made.getTransports().stream()
                                .map(AuthenticatorTransport::getValue)
                                .toList(),
                            made.isBackupEligible())),
                    made.getSignatureCount(),
                    context.now()));
  }

  /** The passkey that has signed the challenge, if one of this person's has. */
  public Optional<Factor> use(ProviderSession session, String challenge, String answer) {
    return checked(session, challenge, ceremony -> ceremony.authenticate(answer))
        .flatMap(
            used ->
                factors.of(session.subject(), Factor.Kind.PASSKEY).stream()
                    .filter(
                        factor ->
                            factor
                                .id()
                                .equals(Secrets.digest(used.getCredentialId().toBase64UrlString())))
                    // Synced passkeys do not count their signatures.
                    .filter(
                        factor ->
                            used.getSignatureCount() == 0
                                || factors.advance(factor, used.getSignatureCount()))
                    .findFirst());
  }

  /** Its value in {@code amr}. */
  public static String method(Factor passkey) {
    return Json.read(passkey.content(), Stored.class).synced() ? "swk" : "hwk";
  }

  private Optional<CredentialRecord> checked(
      ProviderSession session, String challenge, Function<Ceremony, CredentialRecord> check) {
    if (tickets
        .spend(Tickets.Kind.PASSKEY_CHALLENGE, session.id() + challenge, String.class)
        .isEmpty()) {
      return Optional.empty();
    }
    Ceremony ceremony = new Ceremony(session, challenge);
    try {
      return Optional.of(check.apply(ceremony));
    } catch (RuntimeException refused) {
      LOG.info("a passkey was refused: {}", refused.getClass().getSimpleName());
      return Optional.empty();
    }
  }

  /** The library, set up with one challenge and one person's passkeys. It does no I/O. */
  private final class Ceremony {
    private final MapUserCredentialRepository credentials = new MapUserCredentialRepository();
    private final Webauthn4JRelyingPartyOperations operations;
    private final Authentication person;

    Ceremony(ProviderSession session, String challenge) {
      Origin origin = context.issuer().origin();
      Bytes handle =
          Bytes.fromBase64(context.store().cipher().digest("passkey " + session.subject()));
      var people = new MapPublicKeyCredentialUserEntityRepository();
      people.save(
          ImmutablePublicKeyCredentialUserEntity.builder()
              .id(handle)
              .name(session.login())
              .displayName(session.login())
              .build());
      factors
          .of(session.subject(), Factor.Kind.PASSKEY)
          .forEach(factor -> credentials.save(credential(factor, handle)));
      this.person =
          UsernamePasswordAuthenticationToken.authenticated(session.login(), null, List.of());
      this.operations =
          new Webauthn4JRelyingPartyOperations(
              people,
              credentials,
              PublicKeyCredentialRpEntity.builder().id(origin.host()).name(origin.host()).build(),
              Set.of(origin.toString()));
      operations.setCustomizeRequestOptions(
          options -> options.challenge(Bytes.fromBase64(challenge)));
      operations.setCustomizeCreationOptions(
          options ->
              options
                  .challenge(Bytes.fromBase64(challenge))
                  // As a second factor, a security key needs no room for the account.
                  .authenticatorSelection(
                      AuthenticatorSelectionCriteria.builder()
                          .residentKey(ResidentKeyRequirement.PREFERRED)
                          .userVerification(UserVerificationRequirement.PREFERRED)
                          .build()));
    }

    PublicKeyCredentialCreationOptions creationOptions() {
      return operations.createPublicKeyCredentialCreationOptions(() -> person);
    }

    PublicKeyCredentialRequestOptions requestOptions() {
      return operations.createCredentialRequestOptions(() -> person);
    }

    CredentialRecord register(String answer) {
      PublicKeyCredential<AuthenticatorAttestationResponse> made =
          JSON.get().readValue(answer, new tools.jackson.core.type.TypeReference<>() {});
      return operations.registerCredential(
          new ImmutableRelyingPartyRegistrationRequest(
              creationOptions(), new RelyingPartyPublicKey(made, "passkey")));
    }

    CredentialRecord authenticate(String answer) {
      PublicKeyCredential<AuthenticatorAssertionResponse> signed =
          JSON.get().readValue(answer, new tools.jackson.core.type.TypeReference<>() {});
      operations.authenticate(new RelyingPartyAuthenticationRequest(requestOptions(), signed));
      return requireNonNull(credentials.findByCredentialId(signed.getRawId()));
    }
  }

  private static CredentialRecord credential(Factor factor, Bytes handle) {
    Stored stored = Json.read(factor.content(), Stored.class);
    return ImmutableCredentialRecord.builder()
        .credentialId(Bytes.fromBase64(stored.credentialId()))
        .userEntityUserId(handle)
        .attestationObject(Bytes.fromBase64(stored.attestation()))
        .transports(
            stored.transports().stream()
                .map(AuthenticatorTransport::valueOf)
                .collect(Collectors.toSet()))
        .signatureCount(factor.counter())
        .build();
  }
}
