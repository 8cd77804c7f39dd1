/* What the three FMI versions share: an instance of the model that model.h describes.
 *
 * The file that includes this defines Logger, and log_message() to pass a message on to the host.
 * Functions return 1 if they succeed. If not, they have logged why. */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Copied into each of their many callers, these would double the time of a build. */
#define COLD __attribute__((cold, noinline))

typedef union {
    uint64_t bits;
    int64_t integer;
    double real;
    void *pointer;
} Word;

typedef struct {
    const char *name;
    enum { INPUT, OUTPUT, PARAMETER, CONSTANT } kind;
    size_t word;
    double lowest, highest;
} Variable;

typedef struct {
    size_t word;
    int status;
    const char *text;
} Message;

#include "model.h"

/* All that is saved and restored. It holds no pointer, so its bytes are also its serial form. */
typedef struct {
    char token[sizeof TOKEN];
    char initialised, failed, said[MESSAGE_COUNT];
    double time;
    Word words[STATE_WORDS];
} State;

typedef struct {
    Logger logger;
    char *name;
    State state;
    Word tables[WORDS - STATE_WORDS + 1]; /* These follow state.words without a gap. */
} Unit;

COLD static void log_message(Unit *unit, int error, const char *text);

static Word *memory(Unit *unit) {
    return (Word *)((char *)unit + offsetof(Unit, state.words));
}

COLD static int refuse(Unit *unit, const char *subject, const char *problem) {
    char text[600];
    if (unit) {
        snprintf(text, sizeof text, "%s %s", subject, problem);
        log_message(unit, 1, text);
    }
    return 0;
}

/* FMI 1 and 2 read a message as a format, in which % and # must be doubled. */
COLD static const char *escaped(const char *text, char *buffer, size_t size) {
    size_t length = 0;
    for (; *text && length + 3 < size; text++) {
        if (*text == '%' || *text == '#') buffer[length++] = *text;
        buffer[length++] = *text;
    }
    buffer[length] = 0;
    return buffer;
}

static int reset(Unit *unit) {
    if (!unit) return 0;
    memset(&unit->state, 0, sizeof unit->state);
    memcpy(unit->state.token, TOKEN, sizeof TOKEN);
    memcpy(memory(unit), IMAGE, sizeof IMAGE);
    link_words(memory(unit));
    return 1;
}

static void destroy(Unit *unit) {
    if (unit) free(unit->name);
    free(unit);
}

static Unit *create(const char *name, const char *token, Logger logger, int co_simulation) {
    Unit *unit = calloc(1, sizeof *unit);
    if (!name) name = "";
    if (!unit || !(unit->name = malloc(strlen(name) + 1))) {
        destroy(unit);
        return NULL;
    }
    strcpy(unit->name, name);
    unit->logger = logger;
    if (!co_simulation) refuse(unit, "This FMU", "is for co-simulation only.");
    else if (!token || strcmp(token, TOKEN)) refuse(unit, "The model description", "does not belong to this binary.");
    else if (reset(unit)) return unit;
    destroy(unit);
    return NULL;
}

/* Before the first step, the outputs are those of a one-second step that is then taken back. */
static void settle_outputs(Unit *unit) {
    Word *words = memory(unit);
    State *before = malloc(sizeof *before);
    if (!before) return;
    *before = unit->state;
    if (advance(words, 1.0) >= 0)
        for (size_t i = 0; i < VARIABLE_COUNT; i++)
            if (VARIABLES[i].kind == OUTPUT && isfinite(words[VARIABLES[i].word].real))
                before->words[VARIABLES[i].word] = words[VARIABLES[i].word];
    unit->state = *before;
    free(before);
}

static int initialise(Unit *unit) {
    if (!unit) return 0;
    settle_outputs(unit);
    unit->state.initialised = 1;
    return 1;
}

/* Reference 0 is the time, since EnergyPlus refuses it for a variable. */
static int get_values(Unit *unit, const unsigned *references, size_t count, double *values) {
    if (!unit) return 0;
    if (!unit->state.initialised) settle_outputs(unit);
    for (size_t i = 0; i < count; i++) {
        if (references[i] > VARIABLE_COUNT) return refuse(unit, "A value reference", "is not one of this FMU's.");
        values[i] = references[i] ? memory(unit)[VARIABLES[references[i] - 1].word].real : unit->state.time;
    }
    return 1;
}

/* A host's solver may overshoot a limit, or zero, by a hair. */
static double without_noise(const Variable *input, double value) {
    const double noise = 1e-6;
    if (value < 0 && value > -noise) value = 0;
    if (value < input->lowest && value > input->lowest - noise) return input->lowest;
    if (value > input->highest && value < input->highest + noise) return input->highest;
    return value;
}

static int set_values(Unit *unit, const unsigned *references, size_t count, const double *values) {
    if (!unit) return 0;
    for (size_t i = 0; i < count; i++) {
        if (references[i] < 1 || references[i] > VARIABLE_COUNT)
            return refuse(unit, "A value reference", "is not one that can be set.");
        const Variable *variable = &VARIABLES[references[i] - 1];
        Word *word = &memory(unit)[variable->word];
        if (variable->kind == CONSTANT && values[i] != word->real)
            return refuse(unit, variable->name, "was fixed at export. Export again to change it.");
        if (variable->kind == OUTPUT && unit->state.initialised) return refuse(unit, variable->name, "is an output.");
        if (!isfinite(values[i])) return refuse(unit, variable->name, "must be a finite number.");
        if (variable->kind == PARAMETER && (values[i] < variable->lowest || values[i] > variable->highest))
            return refuse(unit, variable->name, "is outside its limits.");
        word->real = variable->kind == INPUT ? without_noise(variable, values[i]) : values[i];
    }
    return 1;
}

/* A warning is logged the first time only. It does not fail the step, since some hosts stop at anything but OK. */
static int do_step(Unit *unit, double time, double dt) {
    if (!unit) return 0;
    State *state = &unit->state;
    Word *words = memory(unit);
    if (!state->initialised) return refuse(unit, "This FMU", "must be initialised before a step.");
    if (state->failed) return refuse(unit, "This FMU", "has failed. Reset it, or restore a state.");
    if (!(dt >= 0 && isfinite(dt))) return refuse(unit, "The step size", "must be finite and not negative.");
    if (dt == 0) return 1;
    words[0].integer = advance(words, dt);
    int explained = 0;
    for (size_t i = 0; i < MESSAGE_COUNT; i++) {
        int64_t status = words[MESSAGES[i].word].integer;
        if (status < 0 && status == MESSAGES[i].status && words[0].integer < 0) {
            log_message(unit, explained = 1, MESSAGES[i].text);
        } else if (status > 0 && MESSAGES[i].status > 0 && status & MESSAGES[i].status && !state->said[i]) {
            state->said[i] = 1;
            log_message(unit, 0, MESSAGES[i].text);
        }
    }
    state->failed = 1;
    if (words[0].integer < 0) return explained ? 0 : refuse(unit, "The step", "failed.");
    for (size_t i = FIRST_OUTPUT; i < END_OUTPUT; i++)
        if (!isfinite(words[VARIABLES[i].word].real)) return refuse(unit, VARIABLES[i].name, "is no longer finite.");
    state->failed = 0;
    state->time = time + dt;
    return 1;
}

COLD static int copy_state(Unit *unit, const void *source, void **copy) {
    if (!unit || !copy) return 0;
    if (!*copy && !(*copy = malloc(sizeof(State)))) return refuse(unit, "Memory", "is exhausted.");
    memcpy(*copy, source, sizeof(State));
    return 1;
}

static int get_state(Unit *unit, void **state) {
    return unit && copy_state(unit, &unit->state, state);
}

static int set_state(Unit *unit, const void *state) {
    if (!unit || !state || memcmp(state, TOKEN, sizeof TOKEN)) return refuse(unit, "This state", "is not this FMU's.");
    memcpy(&unit->state, state, sizeof(State));
    return 1;
}

static int free_state(void **state) {
    if (state) {
        free(*state);
        *state = NULL;
    }
    return 1;
}

static int serialise_state(Unit *unit, const void *state, void *bytes, size_t size) {
    if (!state || size < sizeof(State)) return refuse(unit, "The buffer", "is too small for the state.");
    memcpy(bytes, state, sizeof(State));
    return 1;
}

static int deserialise_state(Unit *unit, const void *bytes, size_t size, void **state) {
    if (size != sizeof(State) || memcmp(bytes, TOKEN, sizeof TOKEN))
        return refuse(unit, "These bytes", "are not a state of this FMU.");
    *state = NULL;
    return copy_state(unit, bytes, state);
}
