/* The entry points of FMI 1.0 for co-simulation. Those that are not here are written into rest.h, and refuse.
 * In this version every name begins with the model's identifier, which NAME adds. */

#include <stddef.h>

#include "fmi1Functions.h"

typedef fmi1CallbackLogger Logger;

#include "unit.h"

#define STATUS(succeeded) ((succeeded) ? fmi1OK : fmi1Error)
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

static void log_message(Unit *unit, int error, const char *text) {
    char buffer[1200];
    if (unit->logger)
        unit->logger(unit, unit->name, error ? fmi1Error : fmi1Warning, error ? "error" : "warning",
                     escaped(text, buffer, sizeof buffer));
}

EXPORT const char *NAME(GetTypesPlatform)(void) { return "standard32"; }

EXPORT const char *NAME(GetVersion)(void) { return "1.0"; }

EXPORT fmi1Component NAME(InstantiateSlave)(fmi1String name, fmi1String guid, fmi1String location, fmi1String mime_type,
                                            fmi1Real timeout, fmi1Boolean visible, fmi1Boolean interactive,
                                            fmi1CallbackFunctions functions, fmi1Boolean logging) {
    return create(name, guid, functions.logger, 1);
}

EXPORT void NAME(FreeSlaveInstance)(fmi1Component c) { destroy(c); }

EXPORT fmi1Status NAME(SetDebugLogging)(fmi1Component c, fmi1Boolean on) { return fmi1OK; }

EXPORT fmi1Status NAME(InitializeSlave)(fmi1Component c, fmi1Real start, fmi1Boolean has_stop, fmi1Real stop) {
    if (c) ((Unit *)c)->state.time = start;
    return STATUS(initialise(c));
}

EXPORT fmi1Status NAME(TerminateSlave)(fmi1Component c) { return STATUS(c); }

EXPORT fmi1Status NAME(ResetSlave)(fmi1Component c) { return STATUS(reset(c)); }

EXPORT fmi1Status NAME(GetReal)(fmi1Component c, const fmi1ValueReference references[], size_t count,
                                fmi1Real values[]) {
    return STATUS(get_values(c, references, count, values));
}

EXPORT fmi1Status NAME(SetReal)(fmi1Component c, const fmi1ValueReference references[], size_t count,
                                const fmi1Real values[]) {
    return STATUS(set_values(c, references, count, values));
}

EXPORT fmi1Status NAME(DoStep)(fmi1Component c, fmi1Real time, fmi1Real dt, fmi1Boolean new_step) {
    return STATUS(new_step ? do_step(c, time, dt) : refuse(c, "A step", "cannot be repeated."));
}

#include "rest.h"
