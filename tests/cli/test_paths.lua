-- The manual names source files, and comments name pages of the manual. A rename must not leave
-- either behind. test_manual.lua follows the links between pages.
local t = require "testing"

--- Asserts that each match of `pattern` in the files under `places` is a path of the repository.
local function check_paths(places, pattern)
    local matches <close> = assert(io.popen(("cd %s && grep -rIoHE %s %s"):format(t.quote(t.root),
        t.quote(pattern), places)))
    local count, missing = 0, {}
    for line in matches:lines() do
        count = count + 1
        if not os.execute("test -e " .. t.quote(t.root .. "/" .. line:match(":`?([^`]*)"))) then
            missing[#missing + 1] = line
        end
    end
    assert(count > 0, "nothing matches " .. pattern)
    assert(#missing == 0, "no such path:\n" .. table.concat(missing, "\n"))
end

t.case("the source paths in the manual exist", function()
    check_paths("README.md docs", "`(plugin|importers|store|lua|tests)/[[:alnum:]_./-]*`")
end)

t.case("the pages that the source and the README name exist", function()
    check_paths("README.md plugin importers store lua", "docs/[[:alnum:]_-]+[.]md")
end)

t.finish()
