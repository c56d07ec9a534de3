package dev.memostore.internal.library;

import java.util.regex.Pattern;

/** The calls by which popular libraries talk to a server. */
public final class NetworkClients {
  private static final Pattern CALLS =
      Pattern.compile(
          String.join(
              "|",
              "okhttp3/OkHttpClient\\.newCall",
              "retrofit2/Call\\.(execute|enqueue)",
              "org/apache/(http|hc)/.*\\.execute",
              "org/jsoup/Jsoup\\.connect",
              "kong/unirest/.*Unirest\\.(get|post|put|request)",
              "org/apache/commons/net/.*\\.connect",
              "com/jcraft/jsch/Session\\.connect",
              "(javax|jakarta)/ws/rs/client/Client\\.target",
              "(javax|jakarta)/persistence/EntityManager\\.(find|create.*Query)",
              "org/hibernate/Session\\.(get|find|create.*Query)",
              "org/springframework/web/.*/(RestTemplate|RestOperations|RestClient|WebClient)\\.(get|post|exchange|execute|method).*",
              "org/springframework/data/(mongodb|redis|r2dbc)/core/\\w+(Template|Operations)\\..*",
              "org/springframework/r2dbc/core/DatabaseClient\\.sql",
              "software/amazon/awssdk/services/.*Client\\.(?!builder|create|close).*",
              "com/amazonaws/services/\\w+/Amazon\\w+\\.(get|list).*",
              "com/google/cloud/(storage/Storage|bigquery/BigQuery)\\..*",
              "com/mongodb/client/MongoCollection\\..*",
              "redis/clients/jedis/(Unified)?Jedis(Pooled|Cluster)?\\.(?!close).*",
              "org/apache/kafka/clients/consumer/.*Consumer\\.poll",
              "org/apache/spark/sql/(\\w+/)?(SparkSession\\.(sql|table)|DataFrameReader\\.(table|jdbc))",
              "io/grpc/ManagedChannelBuilder\\.build"));

  private static final Pattern STORAGE = Pattern.compile("(s3[an]?|gs|abfss?|wasbs?|hdfs|dbfs):/");

  private NetworkClients() {}

  /** Whether the text names data in an object store or a cluster's file system. */
  public static boolean isStorageAddress(String text) {
    return STORAGE.matcher(text).lookingAt();
  }

  /** The owner is an internal name. */
  public static boolean isCall(String owner, String method) {
    return CALLS.matcher(owner + "." + method).matches();
  }
}
