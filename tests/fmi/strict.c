/* An FMU that refuses calls out of the standard's order. It cools by explicit Euler, with a time constant of 1,000 s.
 * Build it with -DFMI=2 or 3. Its variables are those of test_foreign.py. */
#include <stdlib.h>

enum { AIR, RISE, CRASH_AT, PARTS, TEMPERATURE, CLOCK, ECHO, COUNT };
enum { NEW, CONFIGURING, INITIALISING, STEPPING };
typedef struct { double value[COUNT]; int mode; } Model;
enum { OK = 0, ERROR = 3 };

static Model *create(void) {
    Model *model = calloc(1, sizeof *model);
    model->value[TEMPERATURE] = 50, model->value[CRASH_AT] = 1e30, model->value[PARTS] = 1;
    return model;
}
static int go(Model *model, int from, int to) { return model->mode == from ? (model->mode = to, OK) : ERROR; }
static int set(Model *model, const unsigned *which, size_t count, const double *values) {
    for (size_t i = 0; i < count; i++) {
        if (which[i] <= RISE && model->mode < INITIALISING) return ERROR;
        if (which[i] == PARTS && FMI == 3 && model->mode != CONFIGURING) return ERROR;
        model->value[which[i]] = values[i];
    }
    return OK;
}
static int get(Model *model, const unsigned *which, size_t count, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = model->value[which[i]];
    return OK;
}
static int step(Model *model, double time, double dt) {
    double *value = model->value;
    if (model->mode != STEPPING || time < value[CLOCK] - 1e-6 || time > value[CLOCK] + 1e-6) return ERROR;
    if (time >= value[CRASH_AT]) abort();
    value[TEMPERATURE] += dt * (value[AIR] - value[TEMPERATURE]) / 1000;
    value[CLOCK] = time + dt, value[ECHO] = value[PARTS] * value[RISE];
    return OK;
}

#if FMI == 2
void *fmi2Instantiate() { return create(); }
int fmi2SetupExperiment(Model *model, int a, double b, double start) { return model->value[CLOCK] = start, OK; }
int fmi2EnterInitializationMode(Model *model) { return go(model, NEW, INITIALISING); }
int fmi2ExitInitializationMode(Model *model) { return go(model, INITIALISING, STEPPING); }
int fmi2SetReal(Model *model, unsigned *which, size_t count, double *values) { return set(model, which, count, values); }
int fmi2GetReal(Model *model, unsigned *which, size_t count, double *values) { return get(model, which, count, values); }
int fmi2DoStep(Model *model, double time, double dt) { return step(model, time, dt); }
#else
void *fmi3InstantiateCoSimulation() { return create(); }
int fmi3EnterConfigurationMode(Model *model) { return go(model, NEW, CONFIGURING); }
int fmi3ExitConfigurationMode(Model *model) { return go(model, CONFIGURING, NEW); }
int fmi3EnterInitializationMode(Model *model, char a, double b, double start) {
    return model->value[CLOCK] = start, go(model, NEW, INITIALISING);
}
int fmi3ExitInitializationMode(Model *model) { return go(model, INITIALISING, STEPPING); }
int fmi3SetFloat64(Model *model, unsigned *which, size_t count, double *values) { return set(model, which, count, values); }
int fmi3GetFloat64(Model *model, unsigned *which, size_t count, double *values) { return get(model, which, count, values); }
int fmi3DoStep(Model *model, double time, double dt) { return step(model, time, dt); }
#endif
