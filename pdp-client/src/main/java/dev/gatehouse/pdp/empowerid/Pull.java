package dev.gatehouse.pdp.empowerid;

import java.time.Instant;
import java.util.List;
import java.util.Set;

/** All that one good pull brought. {@link Catalog} makes applications of it. */
public final class Pull {
  final List<ServiceProvider> serviceProviders;
  final Rights rights;
  final Set<Procedure> hadRows;
  private final Instant began;

  private final Set<String> askedFor;

  Pull(
      Instant began,
      Set<String> askedFor,
      List<ServiceProvider> serviceProviders,
      Rights rights,
      Set<Procedure> hadRows) {
    this.began = began;
    this.askedFor = askedFor;
    this.serviceProviders = serviceProviders;
    this.rights = rights;
    this.hadRows = hadRows;
  }

  /** Whether all these service providers were looked for. */
  public boolean covers(Set<String> guids) {
    return askedFor.containsAll(guids);
  }

  public Instant began() {
    return began;
  }
}
