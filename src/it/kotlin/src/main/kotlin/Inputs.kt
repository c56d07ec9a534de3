package jobs

import java.io.File
import java.net.URI
import kotlin.coroutines.AbstractCoroutineContextElement
import kotlin.coroutines.CoroutineContext
import kotlin.io.path.Path
import kotlin.io.path.div
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.readLines
import kotlin.io.path.readText
import kotlin.io.path.useLines
import kotlin.time.Clock
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext

class Tenant(val name: String) : AbstractCoroutineContextElement(Tenant) {
    companion object Key : CoroutineContext.Key<Tenant>
}

data class Source(val folder: String, val name: String = "rate")

fun inputs() {
    val folder = listOf("data").first()
    val name = "$folder/rate.txt"
    val names = listOf(name)
    val source = Source(folder)
    case("readText") { store.get { File(name).readText() } }
    case("readLines") { store.get { File("$folder/rate.txt").readLines().first() } }
    case("readBytes") { store.get { String(File(folder, "rate.txt").readBytes()) } }
    case("useLines") { store.get { File(name).useLines { it.first() } } }
    case("forEachLine") { store.get { buildString { File(name).forEachLine { append(it) } } } }
    case("bufferedReader") { store.get { File(name).bufferedReader().use { it.readLine() } } }
    case("resolve") { store.get { File(folder).resolve("rate.txt").readText() } }
    case("walk") { store.get { File(folder).walk().filter { it.extension == "txt" }.joinToString { it.readText() } } }
    case("listFiles") { store.get { File(folder).listFiles()!!.sorted().map { it.readText() }.first() } }
    case("Path.readText") { store.get { Path(name).readText() } }
    case("Path.div") { store.get { (Path(folder) / "rate.txt").readLines().first() } }
    case("Path.useLines") { store.get { Path(folder, "rate.txt").useLines { it.first() } } }
    case("listDirectoryEntries") { store.get { Path(folder).listDirectoryEntries("*.txt").first().readText() } }
    case("names in a list") { store.get { names.sumOf { File(it).readText().toInt() } } }
    case("names in listOf") { store.get { listOf("rate", "rate").map { File("$folder/$it.txt").readText() }.first() } }
    case("names in a sequence") { store.get { names.asSequence().map { File(it).readText() }.first() } }
    case("name in a data class") { store.get { File("${source.folder}/${source.name}.txt").readText() } }
    case("name trimmed") { store.get { File(" $name ".trim()).readText() } }
    case("name in crossinline") { cached { File(name).readText() } }
    case("name in a coroutine") { store.get { runBlocking { withContext(Dispatchers.IO) { File(name).readText() } } } }
    case("name formatted") { store.get { File("%s/%s.txt".format(folder, "rate")).readText() } }
    case("getProperty") { store.get { property() } }
    case("getenv") { store.get { System.getenv()["RATE"] } }
    case("writeText") {
        store.get { File("copy.out").writeText(File(name).readText()) }
        File("copy.out").readText()
    }
    case("appendText") { store.get { File("job.log").appendText("read"); File(name).readText() } }
}

/** Each of these must be warned of. */
fun untracked() {
    case("readln") { store.named("readln").get { readlnOrNull() } }
    case("append") { store.named("append").get { File("rows.csv").appendText("row"); 1 } }
    case("context") { store.named("context").get { runBlocking { coroutineContext[Tenant]?.name } } }
    case("clock") { store.named("clock").get { Clock.System.now().epochSeconds > 0 } }
    case("address") { store.named("address").get { if (topLevel < 0) URI("http://localhost/").toURL().readText() else "" } }
}
