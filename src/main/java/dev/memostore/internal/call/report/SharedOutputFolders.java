package dev.memostore.internal.call.report;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.storage.FolderHistory;
import dev.memostore.internal.text.Log;
import java.io.File;
import java.util.List;

/**
 * Warns of a folder that is in the keys of calls which write their outputs there. A key leaves out
 * only its own call's outputs, so each of these calls changes the keys of the others.
 */
final class SharedOutputFolders {
  private final FolderHistory folders;
  private final FunctionActivity ofStore;

  SharedOutputFolders(FolderHistory folders, FunctionActivity ofStore) {
    this.folders = folders;
    this.ofStore = ofStore;
  }

  void stored(Call call) {
    if (call.key.outputs().isEmpty()) {
      return;
    }
    for (Dependency folder : Call.inputsOf(call.key)) {
      Object cause = List.of(SharedOutputFolders.class, folder.file());
      if (folder.without().isEmpty() || ofStore.hasWarnedOf(cause)) {
        continue;
      }
      String other = folders.otherOutputIn(call.function.name(), folder);
      if (other != null && ofStore.shouldWarnOf(cause)) {
        Log.warn(
            "Calls of "
                + call.function.name()
                + " will miss needlessly, because their key has the content of the folder "
                + folder.file()
                + ", which also holds the outputs of other calls, such as "
                + new File(folder.file().toString(), other)
                + ". If the function only writes there, mark the record component, field or parameter that holds the folder @ByName, or give it only the path of its own output. If it also reads there, put the outputs in another folder.");
      }
    }
  }
}
