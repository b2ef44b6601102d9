package dev.inspect.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.inspect");

  @Test
  void modulesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("capture")
        .definedBy("dev.inspect.capture..")
        .layer("decoder")
        .definedBy("dev.inspect.decoder..")
        .layer("relay")
        .definedBy("dev.inspect.relay..")
        .layer("cli")
        .definedBy("dev.inspect.cli..")
        .whereLayer("capture")
        .mayNotAccessAnyLayer()
        .whereLayer("decoder")
        .mayOnlyAccessLayers("capture")
        .whereLayer("relay")
        .mayOnlyAccessLayers("capture")
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.inspect.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void nativeCallsStayInTwoPackages() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..capture.live", "..capture.linux..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.pcap4j..", "com.sun.jna..")
        .check(CLASSES);
  }

  @Test
  void aLevelKnowsNothingOfStagesOrFormats() {
    noClasses()
        .that()
        .resideInAPackage("dev.inspect.decoder.*..")
        .and()
        .resideOutsideOfPackages("..decoder.format..", "..decoder.stage", "..decoder.parallel")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..decoder.format..", "..decoder.stage")
        .check(CLASSES);
  }

  @Test
  void aStageKnowsNothingOfTheLevelThatFeedsIt() {
    noClasses()
        .that()
        .resideInAPackage("..decoder.stage")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..decoder.flow..",
            "..decoder.message..",
            "..decoder.call",
            "..decoder.finding",
            "..decoder.format..")
        .check(CLASSES);
  }

  @Test
  void noTwoClassesShareAName() {
    Set<String> names = new HashSet<>();
    CLASSES.stream()
        .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
        .forEach(type -> assertTrue(names.add(type.getSimpleName()), type.getName()));
  }
}
