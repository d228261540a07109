package dev.gatehouse.idp;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.people.HeldPeople;
import dev.gatehouse.directory.people.SettledUsers;
import dev.gatehouse.directory.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/**
 * The provider's background work. It is how a server hears of what a command or another node has
 * done.
 */
final class Housekeeping implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
  private static final Duration POLL = Duration.ofMillis(400);
  private static final Duration CLEAN_UP = Duration.ofMinutes(1);

  private final ProviderWiring wiring;
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(
          3, new ThreadFactoryBuilder().setNameFormat("gatehouse-idp-%d").setDaemon(true).build());

  /** The tasks that the store has last failed. On a full disk, those that only read go on. */
  private final Set<Runnable> failing = ConcurrentHashMap.newKeySet();

  private @Nullable Users reconciled;
  private @Nullable Users seen;
  private Instant cleaned = Instant.EPOCH;

  Housekeeping(ProviderWiring wiring) {
    this.wiring = wiring;
    seen = wiring.context.stored().refresh();
    reconcile();
    repeat(wiring.context.stored()::refresh);
    repeat(wiring.notifier::tellGateway);

    repeat(
        () -> {
          wiring.revocations.retrySignOuts();
          reconcile();
          endLeavers();
          wiring.notifier.tellClients();
          cleanUp();
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task catches what would end it.
  private void repeat(Runnable work) {
    threads.scheduleWithFixedDelay(
        () -> {
          try {
            work.run();
            if (failing.remove(work) && failing.isEmpty()) {
              LOG.info("the store can be used again");
            }
          } catch (DataAccessException | TransactionException e) {
            if (failing.add(work) && failing.size() == 1 && !threads.isShutdown()) {
              LOG.warn("{}", Store.failure(wiring.context.settings(), e).getMessage());
            }
          } catch (RuntimeException | Error e) {
            LOG.error("the provider's background work failed", e);
          }
        },
        POLL.toMillis(),
        POLL.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** After the file has changed, ends what belongs to people who have gone from it, for good. */
  private void reconcile() {
    HeldPeople people = wiring.context.people();
    wiring.context.forgetEarlierPeople();
    people.keepUp();
    SettledUsers inFile = people.inFile();
    Users users = inFile.users();
    if (users.equals(reconciled)) {
      return;
    }
    Users stored = wiring.context.stored().refresh();
    Predicate<String> gone =
        subject ->
            stored.withSubject(subject) == null
                && !inFile.isInDoubt(subject)
                && people.withSubject(subject) == null;
    wiring.sessions.endVoid();
    wiring.authorizations.revokeVoid();
    // Factors stay: a slip in the file must not leave an account with a password alone.
    for (String subject : wiring.links.subjects().stream().filter(gone).toList()) {
      wiring.links.removeAll(subject);
      LOG.warn("{} has left the file, so their outside accounts are disconnected", subject);
    }
    wiring.consents.subjects().stream().filter(gone).forEach(wiring.consents::withdrawAll);
    // Or else taking them out of the file later would bring the older one back.
    for (User user : stored.all().stream().filter(people::hides).toList()) {
      wiring.context.stored().change(user.login(), hidden -> hidden.withDisabled(true));
      LOG.warn(
          "{} is in the file, so the one in the store is disabled; delete that with `gatehouse user remove`",
          user.login());
    }
    reconciled = users;
  }

  /**
   * A source disables people, and may bring them back, without ending their sessions, and clients
   * must hear of those.
   */
  private void endLeavers() {
    Users stored = wiring.context.stored().refresh();
    Users before = seen;
    if (before != null
        && !stored.equals(before)
        && stored.all().stream()
            .anyMatch(user -> hasLostStanding(before.withSubject(user.subject()), user))) {
      wiring.sessions.endVoid();
      wiring.authorizations.revokeVoid();
    }
    seen = stored;
  }

  private static boolean hasLostStanding(@Nullable User before, User now) {
    return before != null
        && !before.disabled()
        && (now.disabled() || !now.epoch().equals(before.epoch()));
  }

  private void cleanUp() {
    Instant now = wiring.context.now();
    if (Duration.between(cleaned, now).abs().compareTo(CLEAN_UP) >= 0) {
      wiring.tickets.cleanUp();
      wiring.attempts.cleanUp();
      wiring.devices.cleanUp();
      wiring.authorizations.cleanUp();
      wiring.sessions.cleanUp();
      cleaned = now;
    }
  }

  @Override
  public void close() {
    threads.shutdown();
    if (!Uninterruptibles.awaitTerminationUninterruptibly(threads, Duration.ofSeconds(2))) {
      threads.shutdownNow();
    }
    wiring.notifier.close();
  }
}
