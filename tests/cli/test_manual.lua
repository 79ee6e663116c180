-- Runs the manual's shell, Lua and SQL blocks, each page in a folder of its own. A comment before a
-- block may say `needs: PROGRAM|PROGRAM`, `run by: FILE` or `file: NAME`.
local t = require "testing"

local function shell(command)
    local pipe <close> = assert(io.popen(command))
    return pipe:read("a")
end

assert(os.execute("mkdir bin && ln -s " .. t.quote(t.program) .. " bin/mssp"))
local PATH = ('PATH=%s/bin:"$PATH"'):format(t.quote(shell("pwd"):sub(1, -2)))

local function run(folder, command)
    local passed =
        os.execute(("export %s; cd %s && HOME=$PWD %s >log 2>&1"):format(PATH, folder, command))
    assert(passed, t.read(folder .. "/log"))
end

local function is_installed(programs)
    for program in programs:gmatch("[^|]+") do
        if os.execute(program .. (program == "prism" and " -version" or " --help")
            .. " >log 2>&1") then
            return true
        end
    end
    print("skipped a block that needs " .. programs)
end

local function check_is_run_by(path, block)
    for line in block:gmatch("[^\n]+") do
        t.contains(t.read(t.root .. "/" .. path), (line:gsub("%s+#.*", "")))
    end
end

local function run_blocks(folder, page)
    local script = {}
    for before, language, block in page:gmatch("([^\n]*)\n```(%a+)\n(.-)```") do
        local key, value = before:match("^<!%-%- (.-): (.-) %-%->$")
        if key == "run by" then
            check_is_run_by(value, block)
        elseif key == "file" then
            t.write(folder .. "/" .. value, block)
        elseif language == "sh" and (not key or is_installed(value)) then
            t.write(folder .. "/block", block)
            run(folder, "sh -ex block")
        elseif language == "sql" then
            t.write(folder .. "/block", block)
            run(folder, "mssp sql --write --file block")
        elseif language == "lua" then
            script[#script + 1] = block
        end
    end
    t.write(folder .. "/block", table.concat(script))
    run(folder, "mssp run block")
end

local function check_links(path, page)
    for target in page:gmatch("%]%((.-)%)") do
        local file, anchor = target:match("^([^#]*)#?(.*)")
        file = file == "" and path or path:gsub("[^/]*$", "", 1) .. file
        assert(os.execute("test -e " .. t.quote(file)), target)
        if anchor ~= "" then
            t.contains(t.read(file):lower():gsub("['.,`:]", ""):gsub(" ", "-"), "#-" .. anchor
                .. "\n")
        end
    end
end

for path in shell(("ls %s/README.md %s/docs/*.md"):format(t.quote(t.root),
    t.quote(t.root))):gmatch("[^\n]+") do
    local folder = path:match("(%w+)%.md$")
    t.case(folder, function()
        assert(os.execute(("mkdir %s && ln -s %s %s"):format(folder, t.quote(t.root .. "/examples"),
            folder)))
        run_blocks(folder, t.read(path))
        check_links(path, t.read(path))
    end)
end

t.case("the README shows what the example prints", function()
    local shown = t.read(t.root .. "/README.md"):match("```text\n(.-)```")
    run("README", "mssp solve examples/town.tra --reward minutes --agents 3")
    t.contains(t.read("README/log"), shown)
end)

t.finish()
