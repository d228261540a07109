package dev.gatehouse.gateway.reply.visibility;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.visibility.View;
import dev.gatehouse.policy.visibility.Visibility;

/** What callers may see under one configuration: of a type of record, and of the people list. */
public final class CallerViews {
  private final Settings settings;
  private final DirectoryView directory;

  public CallerViews(Settings settings, DirectoryView directory) {
    this.settings = settings;
    this.directory = directory;
  }

  View of(String type, Exchange exchange) {
    return settings
        .visibility()
        .viewOf(type, exchange.caller().person(), exchange.evaluation().roles(), directory);
  }

  public PeopleList people(Exchange exchange) {
    return new PeopleList(settings.users(), directory, of(Visibility.PERSON, exchange));
  }
}
