package dev.gatehouse.idp;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.directory.people.IdentifiedFileUsers;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.listener.PrivateListener;
import dev.gatehouse.idp.session.LogoutNotifier;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.session.Sessions;
import java.time.InstantSource;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running provider. */
public final class IdentityProvider implements AutoCloseable {
  private final IdpContext context;
  private final Sessions sessions;
  private final Revocations revocations;
  private final LogoutNotifier notifier;
  private final RequestFilters filters;
  private final PrivateListener listener;
  private final Housekeeping housekeeping;
  private final ProviderLink link;

  IdentityProvider(
      IdpContext context,
      Sessions sessions,
      Revocations revocations,
      LogoutNotifier notifier,
      RequestFilters filters,
      PrivateListener listener,
      Housekeeping housekeeping,
      ProviderLink link) {
    this.context = context;
    this.sessions = sessions;
    this.revocations = revocations;
    this.notifier = notifier;
    this.filters = filters;
    this.listener = listener;
    this.housekeeping = housekeeping;
    this.link = link;
  }

  /**
   * Starts the provider, or throws {@link StartupException}. It asks {@code settings} on each use.
   */
  public static IdentityProvider start(
      Supplier<Settings> settings, Consumer<AuditEvent> audit, InstantSource clock) {
    Store store = Store.open(settings.get());
    try {
      return new ProviderWiring(IdpContext.serving(settings, store, audit, clock)).start();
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
    notifier.connect(onSignOut);
    sessions.connect(inUse);
  }

  public ProviderLink link() {
    return link;
  }

  @Override
  public void close() {
    listener.close();
    housekeeping.close();
    notifier.close();
    filters.close();
    context.store().close();
  }

  /**
   * Ends one of a person's sessions or, if that is null, everything with which they are signed in.
   */
  public void signOut(String subject, @Nullable String sessionId) {
    revocations.signOut(subject, sessionId);
    notifier.tellGateway();
  }

  public Store store() {
    return context.store();
  }

  public StoredPeople stored() {
    return context.stored();
  }

  /** The people under {@code users} in the configuration in force. */
  public IdentifiedFileUsers inFile() {
    return context.people().inFile();
  }
}
