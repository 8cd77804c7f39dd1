/* A bare FMI 2 host for a borefield: host LIBRARY GUID FLOW INLET OUTLET STEPS [time]
 * FLOW, INLET and OUTLET are value references. It prints each outlet temperature, or with "time" the seconds taken. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define FIND(name) ((name##TYPE *)GetProcAddress(library, #name))
#else
#include <dlfcn.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define FIND(name) ((name##TYPE *)dlsym(library, #name))
#endif

int main(int count, char **arguments) {
    void *library = OPEN(arguments[1]);
    if (!library) return 2;
    fmi2CallbackFunctions callbacks = {0};
    fmi2Component unit = FIND(fmi2Instantiate)("field", fmi2CoSimulation, arguments[2], NULL, &callbacks, 0, 0);
    if (!unit) return 3;
    FIND(fmi2SetupExperiment)(unit, 0, 0, 0, 0, 0);
    FIND(fmi2EnterInitializationMode)(unit);
    FIND(fmi2ExitInitializationMode)(unit);

    fmi2SetRealTYPE *set = FIND(fmi2SetReal);
    fmi2GetRealTYPE *get = FIND(fmi2GetReal);
    fmi2DoStepTYPE *step = FIND(fmi2DoStep);
    fmi2ValueReference inputs[] = {atoi(arguments[3]), atoi(arguments[4])}, output = atoi(arguments[5]);
    long steps = atol(arguments[6]);
    clock_t start = clock();
    for (long i = 0; i < steps; i++) {
        double values[] = {0.5 * (i / 6 % 5), 2.0 + i * 7 % 23}, outlet;
        if (set(unit, inputs, 2, values) || step(unit, 3600.0 * i, 3600, 1) || get(unit, &output, 1, &outlet)) return 4;
        if (count < 8) printf("%.17g\n", outlet);
    }
    if (count == 8) printf("%.6f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    FIND(fmi2FreeInstance)(unit);
    return 0;
}
