package dev.memostore.internal.observe;

import dev.memostore.Reason;
import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.agent.Event;
import dev.memostore.internal.agent.JvmProperties;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The agent's watch over one computation, from its start until its record is concluded. */
public final class Observation implements Computation.Observer {
  private static final Verdict HALF_SEEN =
      new Verdict(Reason.UNOBSERVED, "the agent stopped observing during the computation");

  private final Call call;
  private final Computation computation;
  private final @Nullable Computation caller;
  private final FileDigests digests;
  private final int outerMuting;

  /** Made on the first event, since most computations have none. */
  private volatile @Nullable RecordedEvents events;

  /** Files that are named to a library, which may read them with native code. */
  private final List<Path> handedOver = new ArrayList<>(0);

  private volatile boolean hasEnded;

  private Observation(
      Call call, Computation computation, @Nullable Computation caller, FileDigests digests) {
    this.call = call;
    this.computation = computation;
    this.caller = caller;
    this.digests = digests;
    // A call can come from inside the store's own work: keying a static field initializes its
    // class.
    this.outerMuting = AgentLink.swapMuting(0);
  }

  /** On the thread that is about to compute. Null if there is no agent that observes. */
  public static @Nullable Observation begin(
      Call call, Computation computation, @Nullable Computation caller, FileDigests digests) {
    if (!AgentLink.isObserving()) {
      return null;
    }
    Observation observation = new Observation(call, computation, caller, digests);
    computation.observer = observation;
    return observation;
  }

  /** On that same thread. A future's other threads go on being observed. */
  public void leaveThread() {
    if (outerMuting != 0) {
      AgentLink.swapMuting(outerMuting);
    }
  }

  @Override
  public void on(Event event, Object subject) {
    if (!hasEnded) {
      if (event.changesAFile()) {
        announceWrite(subject);
      }
      events().add(event, subject);
    } else if (caller != null) {
      caller.observe(event, subject); // From work that it started and did not wait for.
    }
  }

  private RecordedEvents events() {
    RecordedEvents known = events;
    return known != null ? known : startRecording();
  }

  private synchronized RecordedEvents startRecording() {
    RecordedEvents known = events;
    if (known == null) {
      known =
          new RecordedEvents(
              call, computation, Objects.requireNonNull(computation.recorder()), digests);
      events = known;
    }
    return known;
  }

  /** Takes out of what was inferred all that the agent will see for itself. */
  public synchronized void takeOver(Findings findings) {
    for (Findings.FileFinding file : findings.files) {
      if (file.access() == FileAccess.HAND_OVER) {
        handedOver.add(file.path());
      }
    }
    findings.files.removeIf(file -> file.access() != FileAccess.READ_AND_TIDY);
    findings.names.removeIf(name -> isSeen(name, findings));
    findings.doubts.removeIf(doubt -> doubt.topic() != Findings.Topic.OTHER);
  }

  private static boolean isSeen(Findings.NameFinding name, Findings findings) {
    return switch (name.kind()) {
      // The agent does not remember which of the JVM's own properties an initializer has read.
      case PROPERTY ->
          name.certainty() == Findings.Certainty.SURE || !JvmProperties.contains(name.name());
      case VARIABLE -> !findings.copiesEnvironment;
      // The JDK keeps its defaults and the bundles that it has loaded, and does not read them
      // again.
      default -> false;
    };
  }

  /** Whether a stored result is to be computed again, because this run can observe it. */
  public static boolean wouldImprove(DependencyRecord record, Call call) {
    return record.source() != DependencyRecord.Source.OBSERVED
        && AgentLink.isObserving()
        && call.target.isRepeatable()
        && call.key.code().mayHaveEffects();
  }

  /** Adds what was read earlier by the initializers that the function uses. */
  public void end() {
    hasEnded = true;
    for (Path file : filesHandedOver()) {
      events().mayHaveRead(file);
    }
    for (UsedInitializers.Initializer used : UsedInitializers.of(call.key.code())) {
      events().addEarlier(AgentLink.readsOf(used.place()), used.name(), used.isOwn());
    }
    DependencyRecorder recorder = computation.recorderIfUsed();
    if (!AgentLink.isObserving()) {
      computation.spoil(HALF_SEEN);
    } else if (recorder != null) {
      recorder.gatheredBy(DependencyRecord.Source.OBSERVED);
    }
  }

  private synchronized List<Path> filesHandedOver() {
    return List.copyOf(handedOver);
  }

  /** The files and folders of its key that it wrote to. */
  public Set<Path> writtenInputs() {
    RecordedEvents known = events;
    return known == null ? Set.of() : known.files.writtenInputs;
  }

  /** The callers learn of the file from this one's record, but too late to protect their keys. */
  private void announceWrite(Object file) {
    for (Computation outer = caller;
        outer != null && outer.observer instanceof Observation next;
        outer = next.caller) {
      if (!next.hasEnded && !next.call.key.inputs().isEmpty()) {
        next.events().beforeWriteByACall(file);
      }
    }
  }

  /**
   * Tells the agent what a hit stands for, since an initializer may be about to keep its result.
   */
  public static void noteHit(CallKey key, DependencyRecord record) {
    if (!AgentLink.isPresent()) {
      return;
    }
    for (FileState input : key.inputs()) {
      AgentLink.note(Event.DEPEND_ON, input.path());
    }
    for (Dependency one : record.dependencies()) {
      Event event =
          switch (one.kind()) {
            case FILE, OUTPUT -> Event.DEPEND_ON;
            case STAMP -> Event.READ_TIME;
            case PRESENCE -> Event.TEST;
            case LISTING -> Event.LIST;
            case PROPERTY -> Event.READ_PROPERTY;
            case VARIABLE -> Event.READ_VARIABLE;
            case RESOURCE -> Event.READ_RESOURCE;
            case DEFAULT -> null;
          };
      if (event != null) {
        AgentLink.note(event, one.kind().isAboutFiles() ? one.file() : one.name());
      }
    }
  }
}
