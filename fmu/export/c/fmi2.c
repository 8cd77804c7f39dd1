/* The entry points of FMI 2.0 for co-simulation. Those that are not here are written into rest.h, and refuse. */

#include "fmi2Functions.h"

typedef struct {
    fmi2CallbackLogger function;
    fmi2ComponentEnvironment environment;
} Logger;

#include "unit.h"

#define STATUS(succeeded) ((succeeded) ? fmi2OK : fmi2Error)

static void log_message(Unit *unit, int error, const char *text) {
    char buffer[1200];
    if (unit->logger.function)
        unit->logger.function(unit->logger.environment, unit->name, error ? fmi2Error : fmi2Warning,
                              error ? "logStatusError" : "logStatusWarning", escaped(text, buffer, sizeof buffer));
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
    Logger logger = {functions ? functions->logger : NULL, functions ? functions->componentEnvironment : NULL};
    return create(name, guid, logger, type == fmi2CoSimulation);
}

void fmi2FreeInstance(fmi2Component c) { destroy(c); }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    if (c) ((Unit *)c)->state.time = start;
    return STATUS(c);
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return STATUS(c); }

fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return STATUS(initialise(c)); }

fmi2Status fmi2Terminate(fmi2Component c) { return STATUS(c); }

fmi2Status fmi2Reset(fmi2Component c) { return STATUS(reset(c)); }

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference references[], size_t count, fmi2Real values[]) {
    return STATUS(get_values(c, references, count, values));
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference references[], size_t count, const fmi2Real values[]) {
    return STATUS(set_values(c, references, count, values));
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real dt, fmi2Boolean no_rollback) {
    return STATUS(do_step(c, time, dt));
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    if (!c || kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = ((Unit *)c)->state.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    *value = fmi2False;
    return kind == fmi2Terminated ? fmi2OK : fmi2Discard;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) { return STATUS(get_state(c, state)); }

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { return STATUS(set_state(c, state)); }

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) { return STATUS(free_state(state)); }

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    *size = sizeof(State);
    return fmi2OK;
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    return STATUS(serialise_state(c, state, bytes, size));
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    return STATUS(deserialise_state(c, bytes, size, state));
}

#include "rest.h"
