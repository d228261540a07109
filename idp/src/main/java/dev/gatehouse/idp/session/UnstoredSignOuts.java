package dev.gatehouse.idp.session;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/**
 * Sign-outs that the store could not take, as on a full disk. They count on this node at once, and
 * are tried again until it has.
 */
public final class UnstoredSignOuts {
  private static final int MOST = 100_000;

  /** {@code sessionId} is null for all of the person's sessions. */
  public record SignOut(String subject, @Nullable String sessionId) {}

  private final Set<SignOut> waiting = ConcurrentHashMap.newKeySet();

  public void add(SignOut signOut) {
    if (waiting.size() < MOST) {
      waiting.add(signOut);
    }
  }

  /** Runs what stores these sign-outs. If the store fails, they wait here, and this throws. */
  void storeOrKeep(List<SignOut> signOuts, Runnable store) {
    try {
      store.run();
    } catch (DataAccessException | TransactionException e) {
      signOuts.forEach(this::add);
      throw e;
    }
  }

  boolean cover(String subject, String sessionId) {
    return !waiting.isEmpty()
        && (waiting.contains(new SignOut(subject, sessionId))
            || waiting.contains(new SignOut(subject, null)));
  }

  List<SignOut> all() {
    return List.copyOf(waiting);
  }

  /** Each stays until {@code store} has returned for it. */
  void retry(Consumer<SignOut> store) {
    for (SignOut signOut : all()) {
      store.accept(signOut);
      waiting.remove(signOut);
    }
  }
}
