package dev.gatehouse.gateway.exchange;

/** Why an exchange runs through the stages. Each purpose has its own part of the list. */
public enum Purpose {
  /** A client has sent the request. */
  PROXY,
  /** An edge proxy asks whether it may forward the request. */
  FORWARD_AUTH,
  /** The request's stream is still open, and its access is checked again. */
  RECHECK
}
