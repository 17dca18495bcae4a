import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import ca.uhn.fhir.validation.SingleValidationMessage;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;

/** Arguments: the hl7.fhir.r5.core package, and a directory. Prints a line for each error. */
public class ValidateWithHapi {
  public static void main(String[] args) throws Exception {
    FhirContext context = FhirContext.forR5();
    PrePopulatedValidationSupport definitions = new PrePopulatedValidationSupport(context);
    for (Path file : Files.list(Path.of(args[0])).toList()) {
      if (file.getFileName().toString().matches("(StructureDefinition|ValueSet|CodeSystem)-.*")) {
        definitions.addResource(context.newJsonParser().parseResource(Files.readString(file)));
      }
    }
    ValidationSupportChain support =
        new ValidationSupportChain(
            definitions,
            new CommonCodeSystemsTerminologyService(context),
            new InMemoryTerminologyServerValidationSupport(context));
    context.setValidationSupport(support);
    FhirValidator validator = context.newValidator();
    validator.registerValidatorModule(new FhirInstanceValidator(support));

    for (Path file : Files.list(Path.of(args[1])).sorted().toList()) {
      for (SingleValidationMessage message :
          validator.validateWithResult(Files.readString(file)).getMessages()) {
        if (message.getSeverity().ordinal() < ResultSeverityEnum.ERROR.ordinal()) continue;
        String text = message.getMessage().replace('\n', ' ');
        System.out.println(file.getFileName() + " " + message.getLocationString() + ": " + text);
      }
    }
  }
}
