package dev.gatehouse.pdp.empowerid;

import dev.gatehouse.config.values.Origin;
import java.util.List;

/**
 * A protected site.
 *
 * @param anonymous for each of its applications, whether unprotected paths are open to all
 */
record ServiceProvider(String guid, Origin origin, List<Boolean> anonymous, List<Page> pages) {}
