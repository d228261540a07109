package dev.gatehouse.gateway.canonical;

import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.policy.path.Host;

/** What a client has asked for, before its path is parsed. */
record Asked(Site site, Host host, String method, String pathAndQuery) {}
