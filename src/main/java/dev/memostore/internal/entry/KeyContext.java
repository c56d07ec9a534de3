package dev.memostore.internal.entry;

/** What a result depends on besides its call and its files. */
public record KeyContext(String version, Key code, Key settings) {
  /** Stands for code that is not tracked, and for no settings. */
  public static final Key NONE = new Key(0, 0, 0);

  // Written out because a record's own methods are linked at run time, which slows the first hit.
  @Override
  public boolean equals(Object other) {
    return other == this
        || (other instanceof KeyContext context
            && version.equals(context.version)
            && code.equals(context.code)
            && settings.equals(context.settings));
  }

  @Override
  public int hashCode() {
    return 31 * (31 * version.hashCode() + code.hashCode()) + settings.hashCode();
  }
}
