-- The output with which a page of the manual opens is what its first commands print.
local t = require "testing"

assert(os.execute(("mkdir bin && ln -s %s bin/mssp && ln -s %s examples"):format(t.quote(t.program),
    t.quote(t.root .. "/examples"))))

for _, page in ipairs { "durations", "questions", "gadgets" } do
    t.case(page, function()
        local commands, shown = t.read(("%s/docs/%s.md"):format(t.root, page))
            :match("```sh\n(.-)```\n\n```text\n(.-)```")
        assert(os.execute("PATH=$PWD/bin:$PATH sh -e " .. t.write("block", commands) .. " >log"))
        t.contains(t.read("log"), shown)
    end)
end

t.finish()
