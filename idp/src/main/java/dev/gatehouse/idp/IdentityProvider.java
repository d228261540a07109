package dev.gatehouse.idp;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.directory.people.SettledUsers;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.listener.GatewayOnlyFilter;
import dev.gatehouse.idp.listener.PageRouter;
import dev.gatehouse.idp.listener.PrivateListener;
import dev.gatehouse.idp.oauth.AuthorizationServer;
import jakarta.servlet.Filter;
import java.time.InstantSource;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** A running provider. */
public final class IdentityProvider implements AutoCloseable {
  private final ProviderWiring wiring;
  private final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();
  private final PrivateListener listener;
  private final Housekeeping housekeeping;
  private final ProviderLink link;

  private IdentityProvider(IdpContext idpContext) {
    String accessKey = Secrets.token();
    String clientSecret = Secrets.token();
    this.wiring = new ProviderWiring(idpContext, clientSecret);
    context.registerBean(AuthorizationServer.Plugs.class, wiring::plugs);
    context.register(AuthorizationServer.class);
    context.refresh();
    PageRouter routes = wiring.routes();
    this.listener =
        new PrivateListener(
            idpContext.issuer().path(),
            List.of(
                new GatewayOnlyFilter(idpContext, accessKey, routes),
                context.getBean("springSecurityFilterChain", Filter.class),
                routes));
    this.housekeeping = new Housekeeping(wiring);
    this.link = new ProviderLink(listener.address(), accessKey, clientSecret, idpContext::peopleOf);
  }

  /**
   * Starts the provider, or throws {@link StartupException}. It asks {@code settings} on each use.
   */
  public static IdentityProvider start(
      Supplier<Settings> settings, Consumer<AuditEvent> audit, InstantSource clock) {
    Store store = Store.open(settings.get());
    try {
      return new IdentityProvider(IdpContext.serving(settings, store, audit, clock));
    } catch (RuntimeException e) {
      store.close();
      throw Store.isFailure(e) ? Store.failure(settings.get(), e) : e;
    }
  }

  /**
   * Ties the provider's sessions to the gateway's. {@code onSignOut} hears the subject and {@code
   * sid} of each that is signed out. One whose {@code sid} is {@code inUse} there is not idle here
   * either.
   */
  public void connect(BiConsumer<String, @Nullable String> onSignOut, Predicate<String> inUse) {
    wiring.notifier.connect(onSignOut);
    wiring.sessions.connect(inUse);
  }

  public ProviderLink link() {
    return link;
  }

  @Override
  public void close() {
    listener.close();
    housekeeping.close();
    context.close();
    wiring.context.store().close();
  }

  /**
   * Ends one of a person's sessions or, if that is null, everything with which they are signed in.
   */
  public void signOut(String subject, @Nullable String sessionId) {
    wiring.revocations.signOut(subject, sessionId);
    wiring.notifier.tellGateway();
  }

  public Store store() {
    return wiring.context.store();
  }

  public StoredPeople stored() {
    return wiring.context.stored();
  }

  /** The people under {@code users} in the configuration in force. */
  public SettledUsers inFile() {
    return wiring.context.people().inFile();
  }
}
