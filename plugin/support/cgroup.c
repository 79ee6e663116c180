/* Reads the limits of Linux's control groups. /proc/self/cgroup names the process's group in each
 * hierarchy, and /proc/self/mountinfo tells where that hierarchy's folders are. Other systems lack
 * both files, and so have no limits. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/machine.h"

/* As long as a path can be on Linux. */
enum { LONGEST_LINE = 4096 };

typedef struct {
    const char *controller; /* "" for v2, which has one hierarchy for all controllers */
    void (*read_limits)(const char *folder, machine_limits_t *limits);
    char group[LONGEST_LINE]; /* "" if the process is in none */
} hierarchy_t;

static FILE *open_in(const char *folder, const char *name) {
    char path[LONGEST_LINE];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < LONGEST_LINE ? fopen(path, "re") : NULL;
}

/* Skips the rest of a line that is too long, as a container's list of layers can be. */
static bool read_line(FILE *file, char line[LONGEST_LINE]) {
    if (!file || !fgets(line, LONGEST_LINE, file)) {
        return false;
    }
    size_t length = strcspn(line, "\n");
    for (int next = (unsigned char)line[length]; next != '\n' && next != EOF;) {
        next = getc(file);
    }
    line[length] = '\0';
    return true;
}

static void close_if_open(FILE *file) {
    if (file) {
        fclose(file);
    }
}

/* The number in word `index` of the first line that starts with `prefix`. It is 0 for the kernel's
 * ways to say "no limit", which are "max" and -1. */
static uint64_t read_number(const char *folder, const char *name, const char *prefix, int index) {
    char line[LONGEST_LINE], *word = NULL;
    FILE *file = open_in(folder, name);
    while (!word && read_line(file, line)) {
        word = strncmp(line, prefix, strlen(prefix)) == 0 ? line : NULL;
    }
    close_if_open(file);
    for (; word && index > 0; index--) {
        strsep(&word, " ");
    }
    return word && *word != '-' ? strtoull(word, NULL, 10) : 0;
}

/* Rounds down, because threads that wait for each other suffer when one is throttled. */
static void lower_to_quota(machine_limits_t *limits, uint64_t quota, uint64_t period) {
    if (quota > 0 && period > 0) {
        limit_lower(&limits->cores, quota < period ? 1 : quota / period);
    }
}

static void read_v2(const char *folder, machine_limits_t *limits) {
    limit_lower(&limits->bytes, read_number(folder, "memory.max", "", 0));
    limit_lower(&limits->bytes, read_number(folder, "memory.high", "", 0));
    lower_to_quota(limits, read_number(folder, "cpu.max", "", 0),
                   read_number(folder, "cpu.max", "", 1));
}

static void read_v1_memory(const char *folder, machine_limits_t *limits) {
    limit_lower(&limits->bytes, read_number(folder, "memory.limit_in_bytes", "", 0));
}

static void read_v1_cpu(const char *folder, machine_limits_t *limits) {
    lower_to_quota(limits, read_number(folder, "cpu.cfs_quota_us", "", 0),
                   read_number(folder, "cpu.cfs_period_us", "", 0));
}

/* Whether a list such as "cpu,cpuacct" has the item. The empty list has just "". */
static bool has_item(const char *list, const char *item) {
    for (;; list++) {
        size_t length = strcspn(list, ",");
        if (length == strlen(item) && strncmp(list, item, length) == 0) {
            return true;
        }
        list += length;
        if (*list == '\0') {
            return false;
        }
    }
}

/* A line is "NUMBER:CONTROLLERS:GROUP". */
static void note_group(char *line, hierarchy_t *hierarchies, size_t count) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    for (size_t i = 0; line && i < count; i++) {
        if (has_item(controllers, hierarchies[i].controller)) {
            snprintf(hierarchies[i].group, sizeof hierarchies[i].group, "%s", line);
        }
    }
}

/* The kernel writes a space in a path as \040, and a backslash as \134. */
static char *unescape(char *path) {
    char *to = path;
    for (const char *from = path; *from; to++) {
        bool is_octal = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to = (char)(is_octal ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        from += is_octal ? 4 : 1;
    }
    *to = '\0';
    return path;
}

typedef struct {
    const char *top_group; /* in a container, the mount may show only a part of the hierarchy */
    const char *folder, *type, *options;
} mount_t;

/* A line is "ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE OPTIONS". */
static bool parse_mount(char *line, mount_t *out) {
    char *words[5], *tail = strstr(line, " - cgroup");
    if (!tail) {
        return false;
    }
    *tail = '\0';
    tail += strlen(" - ");
    for (size_t i = 0; i < 5; i++) {
        words[i] = strsep(&line, " ");
    }
    out->type = strsep(&tail, " ");
    strsep(&tail, " ");
    out->options = tail;
    if (!words[4] || !tail) {
        return false;
    }
    out->top_group = unescape(words[3]);
    out->folder = unescape(words[4]);
    return true;
}

/* The path from the mount's folder to the group's, or NULL if the mount does not show it. */
static const char *path_in_mount(const mount_t *mount, const hierarchy_t *hierarchy) {
    bool is_v2 = strcmp(mount->type, "cgroup2") == 0;
    size_t length = strcmp(mount->top_group, "/") == 0 ? 0 : strlen(mount->top_group);
    if (!has_item(is_v2 ? "" : mount->options, hierarchy->controller) ||
        hierarchy->group[0] != '/' || strncmp(hierarchy->group, mount->top_group, length) != 0) {
        return NULL;
    }
    const char *path = hierarchy->group + length;
    return (*path == '/' || *path == '\0') && strncmp(path, "/..", 3) != 0 ? path : NULL;
}

static void read_with_ancestors(const char *root, const mount_t *mount,
                                const hierarchy_t *hierarchy, machine_limits_t *limits) {
    char folder[LONGEST_LINE];
    const char *path = path_in_mount(mount, hierarchy);
    if (!path || snprintf(folder, sizeof folder, "%s%s%s", root, mount->folder,
                          strcmp(path, "/") == 0 ? "" : path) >= LONGEST_LINE) {
        return;
    }
    char *below_mount = folder + strlen(root) + strlen(mount->folder);
    for (char *end = strchr(below_mount, '\0'); end; end = strrchr(below_mount, '/')) {
        *end = '\0';
        hierarchy->read_limits(folder, limits);
    }
    /* Only v1 also tells the memory limit of the ancestors that the mount hides. */
    if (hierarchy->read_limits == read_v1_memory && strcmp(mount->top_group, "/") != 0) {
        limit_lower(&limits->bytes,
                    read_number(folder, "memory.stat", "hierarchical_memory_limit ", 1));
    }
}

machine_limits_t cgroup_limits(const char *root) {
    hierarchy_t hierarchies[] = {
        {"", read_v2, ""}, {"memory", read_v1_memory, ""}, {"cpu", read_v1_cpu, ""}};
    const size_t count = sizeof hierarchies / sizeof *hierarchies;
    char line[LONGEST_LINE];
    FILE *groups = open_in(root, "proc/self/cgroup");
    while (read_line(groups, line)) {
        note_group(line, hierarchies, count);
    }
    close_if_open(groups);

    machine_limits_t limits = {NO_LIMIT, NO_LIMIT};
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    while (read_line(mounts, line)) {
        mount_t mount;
        if (parse_mount(line, &mount)) {
            for (size_t i = 0; i < count; i++) {
                read_with_ancestors(root, &mount, &hierarchies[i], &limits);
            }
        }
    }
    close_if_open(mounts);
    return limits;
}
