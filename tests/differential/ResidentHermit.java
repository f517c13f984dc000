import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.functional.parser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * Answers many small questions with HermiT in one JVM.
 *
 * <p>A request is a line: the task, a limit in seconds of processor time, and an ontology in
 * functional syntax, separated by tabs. The reply is in the peers' canonical form, and ends with an
 * empty line. Consecutive requests about one ontology share a reasoner.
 */
public final class ResidentHermit {
  private static final String TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
  private static final String SAME_AS = "http://www.w3.org/2002/07/owl#sameAs";
  private static final long WATCH_MILLISECONDS = 100;

  private final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
  private final long thread = Thread.currentThread().getId();
  private String loaded;
  private OWLOntology ontology;
  private volatile OWLReasoner reasoner;
  private volatile long deadline = Long.MAX_VALUE;

  public static void main(String[] arguments) throws Exception {
    var replies = new PrintStream(System.out, false, StandardCharsets.UTF_8);
    System.setOut(System.err);
    var hermit = new ResidentHermit();
    var watchdog = new Thread(hermit::watch);
    watchdog.setDaemon(true);
    watchdog.start();
    replies.print("ready\n\n");
    replies.flush();
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      String[] fields = line.split("\t", 3);
      List<String> reply = hermit.reply(fields[0], Double.parseDouble(fields[1]), fields[2]);
      replies.print(String.join("\n", reply) + "\n\n");
      replies.flush();
    }
  }

  /** Interrupts a request past its deadline, again and again, since each test clears the flag. */
  private void watch() {
    try {
      while (true) {
        Thread.sleep(WATCH_MILLISECONDS);
        OWLReasoner running = reasoner;
        if (running != null && spent() > deadline) running.interrupt();
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private long spent() {
    return ManagementFactory.getThreadMXBean().getThreadCpuTime(thread);
  }

  private List<String> reply(String task, double seconds, String text) {
    deadline = spent() + (long) (seconds * 1e9);
    try {
      if (!text.equals(loaded)) load(text);
      return answer(task);
    } catch (ReasonerInterruptedException late) {
      loaded = null;
      return List.of("TIMEOUT");
    } catch (Exception | StackOverflowError | AssertionError failure) {
      loaded = null;
      return List.of("ERROR\t" + failure.toString().replaceAll("\\s+", " "));
    } finally {
      deadline = Long.MAX_VALUE;
    }
  }

  private void load(String text) throws Exception {
    if (reasoner != null) reasoner.dispose();
    reasoner = null;
    if (ontology != null) manager.removeOntology(ontology);
    ontology = manager.createOntology();
    var source = new StringDocumentSource(text);
    new OWLFunctionalSyntaxOWLParser().parse(source, ontology, new OWLOntologyLoaderConfiguration());
    reasoner = new ReasonerFactory().createReasoner(ontology, new SimpleConfiguration());
    loaded = text;
  }

  private List<String> answer(String task) {
    if (!reasoner.isConsistent()) return List.of("inconsistent");
    List<String> lines = new ArrayList<>(List.of("consistent"));
    if (task.equals("consistency")) return lines;
    reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    if (task.equals("classify")) {
      subsumptions(lines);
      return lines;
    }
    reasoner.precomputeInferences(InferenceType.CLASS_ASSERTIONS);
    boolean triples = task.equals("materialize");
    if (triples) links(lines);
    for (OWLNamedIndividual each : ontology.getIndividualsInSignature()) {
      add(lines, each, triples ? TYPE + "\t" : "", reasoner.getTypes(each, false).getFlattened());
    }
    return lines;
  }

  private void subsumptions(List<String> lines) {
    OWLDataFactory factory = manager.getOWLDataFactory();
    List<OWLClass> classes = new ArrayList<>(ontology.getClassesInSignature());
    classes.add(factory.getOWLThing());
    for (OWLClass each : classes) {
      if (each.isOWLNothing()) continue;
      Node<OWLClass> equivalents = reasoner.getEquivalentClasses(each);
      if (equivalents.isBottomNode()) {
        lines.add(each.getIRI() + "\t" + factory.getOWLNothing().getIRI());
      } else {
        add(lines, each, "", equivalents.getEntitiesMinus(each));
        add(lines, each, "", reasoner.getSuperClasses(each, false).getFlattened());
      }
    }
  }

  private void links(List<String> lines) {
    reasoner.precomputeInferences(InferenceType.OBJECT_PROPERTY_ASSERTIONS);
    for (OWLNamedIndividual each : ontology.getIndividualsInSignature()) {
      add(lines, each, SAME_AS + "\t", reasoner.getSameIndividuals(each).getEntitiesMinus(each));
      for (OWLObjectProperty role : ontology.getObjectPropertiesInSignature()) {
        if (role.isBuiltIn()) continue;
        var targets = reasoner.getObjectPropertyValues(each, role).getFlattened();
        add(lines, each, role.getIRI() + "\t", targets);
      }
    }
  }

  private static void add(
      List<String> lines, OWLEntity subject, String middle, Set<? extends OWLEntity> targets) {
    for (OWLEntity target : targets) {
      if (!target.isBuiltIn()) lines.add(subject.getIRI() + "\t" + middle + target.getIRI());
    }
  }
}
