--- What mssp has in place of the flags that people know from PRISM, Storm and other programs.

---@class mssp.Habit
---@field flag? string What does the same here. A command without that flag ignores the habit.
---@field advice? string

local LIST = {
    { "const constants constant", flag = "--const" },
    { "pf pctl csl property properties props janiproperty jprop formula", flag = "--prop" },
    { "e eps precision", flag = "--epsilon" },
    { "t timeout", flag = "--time-limit" },
    { "maxiters maxiter", flag = "--time-limit",
        advice = "Solvers are limited by time, not by iterations." },
    { "javamaxmem cuddmaxmem maxmem", flag = "--memory-limit" },
    { "importlabels", flag = "--labels" },
    { "exportstrat exportadv exportadvmdp exportscheduler", flag = "--output",
        advice = "`mssp solve MODEL --output FILE.json` saves the strategy." },
    { "importstrat scheduler adversary", flag = "--strategy" },
    { "o out", flag = "--output" },
    { "k n", flag = "--agents" },
    { "goal goals target targets", flag = "--to" },
    { "source initial", flag = "--from" },
    { "cost costs", flag = "--reward" },
    { "j jobs", flag = "--workers" },
    { "j jobs cores", flag = "--threads" },
    { "sim simsamples samples simulate", flag = "--runs" },
    { "sim simsamples samples simulate",
        advice = "`mssp evaluate MODEL STRATEGY --runs N` simulates a saved strategy." },
    { "method minmax:method valiter politer modpoliter gaussseidel gs jacobi linprog lp",
        flag = "--solver" },
    { "exportresults exportresult",
        advice = "Results go to standard output: add `--json > FILE`, or `--csv > FILE`." },
    { "exportmodel exporttrans exportstates exportlabels exportrewards exportstaterewards "
        .. "exporttransrewards exportbuild exportexplicit exportdot exporttransdot",
        advice = "`mssp export MODEL --output FILE` writes a model as .tra or .drn." },
    { "prism jani drn explicit-drn explicit-umb importmodel importtrans model",
        advice = "The model needs no flag: `mssp solve MODEL`. Its name tells its format." },
    { "importstates importstaterewards importtransrewards staterew transrew",
        advice = "The .sta, .srew and .trew files beside a .tra file are read with it." },
    { "explicit ex sparse hybrid mtbdd symbolic engine",
        advice = "mssp solves with one engine. PRISM's, which builds the model, is picked by "
            .. "`--checker prism-explicit` or `--checker prism-symbolic`." },
    { "sound intervaliter ii", advice = "Leave it out: mssp always proves its bounds." },
    { "mdp dtmc", advice = "Leave it out: mssp reads the model's type from the file." },
    { "buildfull buildstateval buildchoicelab prismcompat pc fixdl",
        advice = "Leave it out: mssp passes PRISM or Storm the flags that it needs." },
    { "nocache", flag = "--no-store" },
}

--- By a flag's name without its dashes. The first habit that fits a command counts.
---@type table<string, mssp.Habit[]>
local habits = {}
for _, habit in ipairs(LIST) do
    for name in habit[1]:gmatch("%S+") do
        habits[name] = habits[name] or {}
        table.insert(habits[name], habit)
    end
end

return habits
