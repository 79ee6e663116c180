-- The scripts in examples/slurm on a real Slurm, which with-slurm has started.
local t = require "testing"

local function shell(command)
    local pipe = assert(io.popen(("PATH=$PWD/bin:$PATH; (%s) 2>&1"):format(command)))
    local output = pipe:read("a")
    assert(pipe:close(), command .. "\n" .. output)
    return output
end

local function await(condition)
    shell(("for _ in $(seq 300); do %s && exit; sleep 0.2; done; squeue; tail slurm-*.out; exit 1")
        :format(condition))
end

local QUEUE_IS_EMPTY = '[ -z "$(squeue --noheader)" ]'

shell(("mkdir bin && ln -s %s bin/mssp"):format(t.quote(t.program)))

-- Each result is named after the megabytes that its worker was allowed.
t.write("study.lua", [[
    local mssp = require "mssp"
    local name = ...
    return { name = name, grid = { length = { 2, 3, 4, 5 } }, instance = function(point)
        if point.length == 5 and os.remove("stall") then
            io.open("stalled", "w"):close()
            while true do os.execute("sleep 0.1") end
        end
        return mssp.instance(mssp.generate.city(point)),
            tostring(require("mssp.core").machine().megabytes)
    end }]])

local function submit(scripts, name)
    shell(("%s 2 study.lua %s"):format(t.quote(scripts .. "/submit"), t.quote(name)))
end

local function merged(name)
    await(QUEUE_IS_EMPTY)
    return t.json([[sql "SELECT name AS megabytes, count(run) AS jobs FROM jobs
        WHERE experiment = ? GROUP BY 1" ]] .. t.quote(name)).rows
end

t.case("a cancelled shard is merged as far as it got, and submitting again finishes it", function()
    t.write("stall", "")
    submit(t.root .. "/examples/slurm", "it's a $study")
    await("[ -e stalled ]")
    await('[ "$(squeue --noheader --name=mssp-sweep --format=%K)" = 2 ]')
    shell("scancel --name=mssp-sweep")
    t.equal(merged("it's a $study"), { { megabytes = "2000", jobs = 3 } })
    submit(t.root .. "/examples/slurm", "it's a $study")
    t.equal(merged("it's a $study"), { { megabytes = "2000", jobs = 4 } })
    t.contains(shell("cat slurm-*.out"), "1 solved, 1 from the store")
end)

t.case("the scripts may be adjusted to ask for --mem, and no number of cores", function()
    shell(("cp -R %s 'my scripts'"):format(t.quote(t.root .. "/examples/slurm")))
    t.write("my scripts/shard.sbatch", (t.read("my scripts/shard.sbatch")
        :gsub("%-%-mem%-per%-cpu=%d+", "--mem=300"):gsub("#SBATCH %-%-cpus%-per%-task=%d+\n", "")))
    submit("my scripts", "adjusted")
    t.equal(merged("adjusted"), { { megabytes = "300", jobs = 4 } })
end)

t.case("the manual's command works", function()
    shell("ln -s " .. t.quote(t.root .. "/examples") .. " && examples/slurm/submit 4 study.lua")
    t.equal(merged("study"), { { megabytes = "2000", jobs = 4 } })
end)

t.case("the workers of a job divide its memory", function()
    shell("sbatch --cpus-per-task=2 --mem-per-cpu=250 "
        .. "--wrap 'mssp sweep study.lua divided --workers 4'")
    t.equal(merged("divided"), { { megabytes = "125", jobs = 4 } })
end)

t.finish()
