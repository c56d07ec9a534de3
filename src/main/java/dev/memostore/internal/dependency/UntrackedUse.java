package dev.memostore.internal.dependency;

/**
 * Something that a function uses and that no record can vouch for.
 *
 * @param what the thing and the place, such as "the network at Rates.fetch(Rates.java:23)"
 * @param fix a whole sentence
 */
public record UntrackedUse(String what, String fix) {
  public static final String SET_TTL_OR_VERSION =
      "Give the function a ttl, or a version that changes when the data does.";
}
