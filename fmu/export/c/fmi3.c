/* The entry points of FMI 3.0 for co-simulation. Those that are not here are written into rest.h, and refuse. */

#include "fmi3Functions.h"

typedef struct {
    fmi3LogMessageCallback function;
    fmi3InstanceEnvironment environment;
} Logger;

#include "unit.h"

#define STATUS(succeeded) ((succeeded) ? fmi3OK : fmi3Error)

static void log_message(Unit *unit, int error, const char *text) {
    if (unit->logger.function)
        unit->logger.function(unit->logger.environment, error ? fmi3Error : fmi3Warning,
                              error ? "logStatusError" : "logStatusWarning", text);
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                         fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         const fmi3ValueReference intermediate[], size_t intermediate_count,
                                         fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                         fmi3IntermediateUpdateCallback update) {
    return create(name, token, (Logger){logger, environment}, 1);
}

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                          fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return create(name, token, (Logger){logger, environment}, 0);
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources,
                                               fmi3Boolean visible, fmi3Boolean logging,
                                               fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                               fmi3ClockUpdateCallback update, fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    return create(name, token, (Logger){logger, environment}, 0);
}

void fmi3FreeInstance(fmi3Instance c) { destroy(c); }

fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t count, const fmi3String categories[]) {
    return fmi3OK;
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    if (c) ((Unit *)c)->state.time = start;
    return STATUS(c);
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) { return STATUS(initialise(c)); }

fmi3Status fmi3Terminate(fmi3Instance c) { return STATUS(c); }

fmi3Status fmi3Reset(fmi3Instance c) { return STATUS(reset(c)); }

fmi3Status fmi3GetFloat64(fmi3Instance c, const fmi3ValueReference references[], size_t count, fmi3Float64 values[],
                          size_t value_count) {
    if (value_count != count) return STATUS(refuse(c, "Every variable", "has exactly one value."));
    return STATUS(get_values(c, references, count, values));
}

fmi3Status fmi3SetFloat64(fmi3Instance c, const fmi3ValueReference references[], size_t count,
                          const fmi3Float64 values[], size_t value_count) {
    if (value_count != count) return STATUS(refuse(c, "Every variable", "has exactly one value."));
    return STATUS(set_values(c, references, count, values));
}

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 dt, fmi3Boolean no_rollback, fmi3Boolean *event,
                      fmi3Boolean *terminate, fmi3Boolean *early_return, fmi3Float64 *reached) {
    int succeeded = do_step(c, time, dt);
    *event = *terminate = *early_return = fmi3False;
    *reached = succeeded ? time + dt : time;
    return STATUS(succeeded);
}

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) { return STATUS(get_state(c, state)); }

fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) { return STATUS(set_state(c, state)); }

fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) { return STATUS(free_state(state)); }

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    *size = sizeof(State);
    return fmi3OK;
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    return STATUS(serialise_state(c, state, bytes, size));
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    return STATUS(deserialise_state(c, bytes, size, state));
}

#include "rest.h"
