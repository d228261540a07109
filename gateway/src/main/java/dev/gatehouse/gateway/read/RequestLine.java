package dev.gatehouse.gateway.read;

import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.policy.path.Host;

/** What a client has asked for, before its path is parsed. */
record RequestLine(Site site, Host host, String method, String pathAndQuery) {}
