package dev.gatehouse.idp;

import dev.gatehouse.config.AuditEvent;
import dev.gatehouse.config.KeyDirectory;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Settings;
import dev.gatehouse.idp.listener.Gate;
import dev.gatehouse.idp.listener.PrivateListener;
import dev.gatehouse.idp.oauth.AuthorizationServer;
import dev.gatehouse.idp.oauth.Clients;
import dev.gatehouse.idp.oauth.SigningKey;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.session.ProviderSessions;
import dev.gatehouse.idp.session.SignInPage;
import dev.gatehouse.idp.session.SignOutPage;
import jakarta.servlet.Filter;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** A running provider. */
public final class IdentityProvider implements AutoCloseable {
  private final PrivateListener listener;
  private final AnnotationConfigApplicationContext context;
  private final ProviderLink link;
  private final ProviderSessions sessions;

  private IdentityProvider(
      PrivateListener listener,
      AnnotationConfigApplicationContext context,
      ProviderLink link,
      ProviderSessions sessions) {
    this.sessions = sessions;
    this.listener = listener;
    this.context = context;
    this.link = link;
  }

  /**
   * Starts the provider, or throws {@link StartupException}. It asks {@code settings} on each use.
   */
  public static IdentityProvider start(
      Supplier<Settings> settings, Consumer<AuditEvent> audit, InstantSource clock) {
    Realm realm = new Realm(settings, audit, clock);
    String accessKey = Secrets.token();
    String clientSecret = Secrets.token();
    SigningKey key = new SigningKey(new KeyDirectory(settings.get().dataDir()));
    Clients clients = new Clients(realm, clientSecret);
    ProviderSessions sessions = new ProviderSessions(realm);

    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context.registerBean(Realm.class, () -> realm);
    context.registerBean(SigningKey.class, () -> key);
    context.registerBean(Clients.class, () -> clients);
    context.registerBean(ProviderSessions.class, () -> sessions);
    context.register(AuthorizationServer.class);
    context.refresh();

    PrivateListener listener =
        new PrivateListener(
            realm.issuer().path(),
            List.of(
                new Gate(accessKey), context.getBean("springSecurityFilterChain", Filter.class)),
            Map.of(
                Endpoints.SIGN_IN,
                    new SignInPage(
                        realm, clients, new PasswordCheck(realm, new Passwords()), sessions),
                Endpoints.LOGOUT, new SignOutPage(realm, clients, key, sessions)));
    return new IdentityProvider(
        listener, context, new ProviderLink(listener.address(), accessKey, clientSecret), sessions);
  }

  /**
   * Ties the provider's sessions to the gateway's. {@code onSignOut} hears the subject and {@code
   * sid} of each that is signed out. One whose {@code sid} is {@code inUse} there is not idle here
   * either.
   */
  public void connect(BiConsumer<String, String> onSignOut, Predicate<String> inUse) {
    sessions.connect(onSignOut, inUse);
  }

  public ProviderLink link() {
    return link;
  }

  @Override
  public void close() {
    listener.close();
    context.close();
  }
}
