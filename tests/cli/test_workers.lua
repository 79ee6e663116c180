-- What a sweep's workers may use, and what is left of them when the sweep is stopped.
local t = require "testing"

local function shell(command)
    local pipe <close> = assert(io.popen(command))
    return pipe:read("a")
end

local NO_SLURM = "env -u SLURM_MEM_PER_NODE -u SLURM_MEM_PER_CPU -u SLURM_CPUS_ON_NODE "
    .. "-u SLURM_CPUS_PER_TASK "

-- Each job fails with what the shell command prints in its worker, or else with its megabytes.
t.write("probe.lua", [[
    local command = ...
    return { grid = { job = { 1, 2, 3, 4 } }, instance = function()
        return nil, command and io.popen(command):read("a")
            or tostring(require("mssp.core").machine().megabytes)
    end }]])

local function distinct_answers(arguments, environment)
    local seen, answers = {}, {}
    for _, job in ipairs(t.json("sweep probe.lua " .. arguments, 1, NO_SLURM .. environment)
        .failures) do
        answers[#answers + 1] = not seen[job.message] and job.message or nil
        seen[job.message] = true
    end
    return answers
end

local CORES = "grep Cpus_allowed_list /proc/self/status"
local PARENT = t.quote("echo $PPID")

if t.read("/proc/self/status") then
    local own = shell(CORES)
    local first = own:match("%d+")

    t.case("OpenMP's binding does not reach the workers", function()
        for _, setting in ipairs { "OMP_PROC_BIND=true", "OMP_PLACES=threads",
            "OMP_PLACES={" .. first .. "}", "GOMP_CPU_AFFINITY=" .. first } do
            t.equal(distinct_answers(t.quote(CORES), setting), { own })
            t.equal(#distinct_answers(PARENT, setting), #distinct_answers(PARENT, ""))
        end
    end)

    t.case("the workers keep within the affinity that the sweep was given", function()
        local confined = "OMP_PROC_BIND=true taskset -c " .. first
        t.equal(distinct_answers(t.quote(CORES), confined), { shell(confined .. " " .. CORES) })
        t.equal(#distinct_answers(PARENT, confined), 1)
    end)
end

t.case("the workers together keep within a Slurm job", function()
    t.equal(#distinct_answers(PARENT, "SLURM_CPUS_PER_TASK=1"), 1)
    t.equal(distinct_answers("--workers 3", "SLURM_MEM_PER_NODE=300"), { "100" })
    t.equal(distinct_answers("--workers 30", "SLURM_MEM_PER_NODE=300"), { "75" })
    t.equal(#distinct_answers(PARENT .. " --memory-limit 200", "SLURM_MEM_PER_NODE=300"), 1)
end)

t.finish()
