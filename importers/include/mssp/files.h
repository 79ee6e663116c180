/* Models and strategies as files; docs/formats.md describes the formats.
 *
 * Input is recognised by its content: it may be compressed, or in UTF-16, whatever its name. The
 * path "-" is standard input. A malformed file is MSSP_ERR_INPUT, and the message gives the file,
 * the line and what was expected. Output replaces a file atomically: after a failure the old one is
 * still there. */
#ifndef MSSP_FILES_H
#define MSSP_FILES_H

#include <mssp/question.h>
#include <mssp/strategy.h>

MSSP_BEGIN_API

/* Reads an MDP or a DTMC from DRN, UMB or explicit files, in which case the .lab and .sta beside
 * `path` belong to it. The labels in `labels_path`, unless that is NULL, replace the model's own.
 */
MSSP_API mssp_status mssp_model_read(const char *path, const char *labels_path, mssp_model **out,
                                     mssp_error *err);

enum {
    MSSP_WRITE_DECIMALS = 1,   /* round fractions to decimals, which PRISM needs without -exact */
    MSSP_WRITE_REWARDS = 2,    /* write a reward of 1 in each state instead of the model's own */
    MSSP_WRITE_CHAIN = 4,      /* write a DTMC; each state must have one choice */
    MSSP_WRITE_IDENTIFIERS = 8 /* make every name an identifier, as PRISM needs */
};

/* Writes STEM.tra, STEM.lab, STEM.sta if the model has variables, and for each reward structure
 * STEM.srew and perhaps STEM.trew, numbered if there are several. A ".tra" that ends `stem` is not
 * repeated. The reward files of an export that this replaces are removed. Both writers normalise
 * probabilities, and change names that the format cannot hold. If neither is needed and `flags` is
 * 0, reading the files back gives the same model. */
MSSP_API mssp_status mssp_model_write_prism(const mssp_model *model, const char *stem,
                                            unsigned flags, mssp_error *err);

/* DRN has one reward for each choice. Of a structure that depends on the outcome it gets the means,
 * under a name that ends in "_mean". */
MSSP_API mssp_status mssp_model_write_drn(const mssp_model *model, const char *path, unsigned flags,
                                          mssp_error *err);

/* A sentence about the names that writing DRN, or else PRISM's files, changes; "" if none. */
MSSP_API mssp_status mssp_model_describe_renaming(const mssp_model *model, bool is_drn,
                                                  unsigned flags, char note[MSSP_MESSAGE_SIZE],
                                                  mssp_error *err);

#define MSSP_STEPS UINT32_MAX

enum { MSSP_WRITTEN_NAME_SIZE = 256 };

/* What it takes to have a checker use a reward structure of a written model. */
typedef struct {
    uint32_t number, count; /* from 1, among this many */
    char name[MSSP_WRITTEN_NAME_SIZE];
    bool has_transitions;    /* so that there is a .trew */
    bool has_fractions;      /* which PRISM reads only under -exact */
    bool depends_on_outcome; /* which PRISM cannot import into an MDP, and DRN cannot hold */
} mssp_written_reward;

/* `reward` counts from 0, or is MSSP_STEPS for the structure of MSSP_WRITE_REWARDS. */
MSSP_API mssp_status mssp_model_describe_written_reward(const mssp_model *model, bool is_drn,
                                                        unsigned flags, uint32_t reward,
                                                        mssp_written_reward *out, mssp_error *err);

/* Writes JSON that records the hash of the strategy's model. Unless `instance` is NULL, it records
 * that one's hash, agents and question too. */
MSSP_API mssp_status mssp_strategy_write(const mssp_strategy *strategy,
                                         const mssp_instance *instance, const char *path,
                                         mssp_error *err);

/* Refuses a strategy for another model than `model`, or in a newer format. `instance_hash`, unless
 * NULL, receives the hash of the instance that the file records, or "". */
MSSP_API mssp_status mssp_strategy_read(const char *path, const mssp_model *model,
                                        mssp_strategy **out, char instance_hash[MSSP_HASH_SIZE],
                                        mssp_error *err);

typedef struct {
    mssp_question question;
    const char *reward;     /* as in mssp_clock; NULL for steps */
    const char *resolution; /* as mssp_instance_resolution() */
    uint32_t arrivals;      /* as mssp_instance_arrivals() */
} mssp_saved_question;

/* The same, with what the strategy was made for. *question is NULL if the file records nothing of
 * it, as for the plain expected number of steps. Release it with free(). */
MSSP_API mssp_status mssp_strategy_read_with_question(const char *path, const mssp_model *model,
                                                      mssp_strategy **out,
                                                      char instance_hash[MSSP_HASH_SIZE],
                                                      mssp_saved_question **question,
                                                      mssp_error *err);

/* What else a strategy file says of the instance that it was made for. */
typedef struct {
    char model_hash[MSSP_HASH_SIZE];
    const mssp_agents *groups;         /* for mssp_instance_new(), which checks them */
    size_t group_count;                /* 0 if the file does not record them */
    const mssp_built_with *built_with; /* NULL unless a checker built the model */
} mssp_origin;

/* Needs no model, and does not check the strategy itself. */
MSSP_API mssp_status mssp_strategy_read_origin(const char *path, mssp_origin **out,
                                               mssp_error *err);
MSSP_API void mssp_origin_free(mssp_origin *origin);

/* Reads a whole text file as UTF-8, and adds a terminator. Release *out with free(). */
MSSP_API mssp_status mssp_file_read(const char *path, char **out, size_t *length, mssp_error *err);

/* Replaces the file at `path` with `length` bytes. */
MSSP_API mssp_status mssp_file_write(const char *path, const void *bytes, size_t length,
                                     mssp_error *err);

MSSP_END_API
#endif
