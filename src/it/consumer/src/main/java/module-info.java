module app {
  requires dev.memostore;

  opens app to
      dev.memostore;
}
