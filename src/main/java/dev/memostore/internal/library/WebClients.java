package dev.memostore.internal.library;

import java.util.Set;

/** The HTTP clients. */
final class WebClients implements Library {
  @Override
  public Set<String> webClients() {
    return Set.of(
        "java.net.http.HttpClient",
        "okhttp3.OkHttpClient",
        "org.apache.hc.client5.http.classic.HttpClient",
        "org.apache.http.client.HttpClient");
  }
}
