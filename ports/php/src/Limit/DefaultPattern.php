<?php

declare(strict_types=1);

namespace Wide\Limit;

/**
 * What `Patterns` builds for the default options. As a constant it is kept by OPcache, where a request would otherwise
 * build and hash it anew. `ShortcutTest` checks it, and writes it.
 *
 * @internal
 */
final class DefaultPattern
{
    public const QUICK = '~(?:^\\{"wide":1,"timestamp":"[^"]*+","level":"\\w++","request_id":"[^"]*+"(?:,"duration_ms"'
        . ':[^"]*+"outcome":"\\w++")?+)?+(?:[^"]*+"(?:(?!_|[sr]k_|whsec_|g[hi]|npm_|p_*+(?:a_*+s_*+s|h'
        . '_*+p)|s_*+s_*+n)(?:[abdegilmnp-uxy_]++|c(?!_*+(?:r_*+e_*+[td]|a_*+r_*+d_*+n|v))|k(?!_*+(?:'
        . 'e_*+[yn]|i_*+e|u_*+p))|w(?!_*+(?:o_*+r|d))|h(?!_*+r_*+a)|z(?!_*+a)|j(?!_*+w)|o(?!_*+t_*+p)'
        . '|f(?!_*+a_*+c_*+o)|v(?!_*+e_*+r_*+(?:y_*+c|i_*+f)))*+(?<![a-z_]{257})":(?:(?!")|"(?:[\\w/-]'
        . '{0,12}+|(?![sr]k_|whsec_|g[hi]|npm_)[a-z]\\w{12,31}+)"|(?<!_id":)\\K"(?=[^"]{0,256}+")[\\w.+-'
        . ']{1,64}+@(?![0-9]x\\.|v?[0-9]++\\.[0-9])[A-Za-z0-9.-]+\\.[A-Za-z]{2,}+(?<!\\.service|\\.socket|'
        . '\\.timer|\\.target|\\.mount|\\.slice|\\.scope)"(*ACCEPT)|"(?>(?:[\\w/-]{0,12}+|(?![sr]k_|whsec_|'
        . 'g[hi]|npm_)[a-z]\\w{12,31}+)"|(?=[^"\\\\]{0,256}+")(?![^"]*?(?:\\[Tr|[@=\\r$]|%40|:(?:[ "\'\\\\]|('
        . '?<=[ \'deDE_.-]:)|[0-9a-f]{128})|-----B|eyJ|(?i:b(?:earer|asic) )|k_[lt]|whsec_|sk-|gh[pous'
        . 'r]_|github_p|glpat-|xox|AIza|npm_|A[KS]IA|\\d{4}[ -]?\\d{4}|[A-Z]{2}\\d\\d))[^"]*+"))|(?:passw'
        . 'ord|secret|(?:access_|refresh_)?token|api_key|authorization|cookie)":\\K"(?:[^"\\\\]++|\\\\.)*+'
        . '"(*ACCEPT)|(?=(?i:(?![^a-z0-9"\\x80-\\xFF]*+(?:p[^a-z0-9"\\x80-\\xFF]*+(?:a[^a-z0-9"\\x80-\\xFF]'
        . '*+s[^a-z0-9"\\x80-\\xFF]*+s|h[^a-z0-9"\\x80-\\xFF]*+p)|s[^a-z0-9"\\x80-\\xFF]*+s[^a-z0-9"\\x80-\\x'
        . 'FF]*+n))(?:[^ckwhzjofv"]++|c(?![^a-z0-9"\\x80-\\xFF]*+(?:r[^a-z0-9"\\x80-\\xFF]*+e[^a-z0-9"\\x8'
        . '0-\\xFF]*+[td]|a[^a-z0-9"\\x80-\\xFF]*+r[^a-z0-9"\\x80-\\xFF]*+d[^a-z0-9"\\x80-\\xFF]*+n|v))|k(?!'
        . '[^a-z0-9"\\x80-\\xFF]*+(?:e[^a-z0-9"\\x80-\\xFF]*+[yn]|i[^a-z0-9"\\x80-\\xFF]*+e|u[^a-z0-9"\\x80-'
        . '\\xFF]*+p))|w(?![^a-z0-9"\\x80-\\xFF]*+(?:o[^a-z0-9"\\x80-\\xFF]*+r|d))|h(?![^a-z0-9"\\x80-\\xFF]'
        . '*+r[^a-z0-9"\\x80-\\xFF]*+a)|z(?![^a-z0-9"\\x80-\\xFF]*+a)|j(?![^a-z0-9"\\x80-\\xFF]*+w)|o(?![^a'
        . '-z0-9"\\x80-\\xFF]*+t[^a-z0-9"\\x80-\\xFF]*+p)|f(?![^a-z0-9"\\x80-\\xFF]*+a[^a-z0-9"\\x80-\\xFF]*+'
        . 'c[^a-z0-9"\\x80-\\xFF]*+o)|v(?![^a-z0-9"\\x80-\\xFF]*+e[^a-z0-9"\\x80-\\xFF]*+r[^a-z0-9"\\x80-\\xF'
        . 'F]*+(?:y[^a-z0-9"\\x80-\\xFF]*+c|i[^a-z0-9"\\x80-\\xFF]*+f)))*+)")(?>(?:[\\w/-]{0,12}+|(?![sr]k'
        . '_|whsec_|g[hi]|npm_)[a-z]\\w{12,31}+)"|(?=[^"\\\\]{0,256}+")(?![^"]*?(?:\\[Tr|[@=\\r$]|%40|:(?:'
        . '[ "\'\\\\]|(?<=[ \'deDE_.-]:)|[0-9a-f]{128})|-----B|eyJ|(?i:b(?:earer|asic) )|k_[lt]|whsec_|sk'
        . '-|gh[pousr]_|github_p|glpat-|xox|AIza|npm_|A[KS]IA|\\d{4}[ -]?\\d{4}|[A-Z]{2}\\d\\d))[^"]*+"):'
        . '(?:"(?>(?:[\\w/-]{0,12}+|(?![sr]k_|whsec_|g[hi]|npm_)[a-z]\\w{12,31}+)"|(?=[^"\\\\]{0,256}+")('
        . '?![^"]*?(?:\\[Tr|[@=\\r$]|%40|:(?:[ "\'\\\\]|(?<=[ \'deDE_.-]:)|[0-9a-f]{128})|-----B|eyJ|(?i:b('
        . '?:earer|asic) )|k_[lt]|whsec_|sk-|gh[pousr]_|github_p|glpat-|xox|AIza|npm_|A[KS]IA|\\d{4}[ '
        . '-]?\\d{4}|[A-Z]{2}\\d\\d))[^"]*+")|(?!"))|(?=(?i:(?![^a-z0-9"\\x80-\\xFF]*+(?:p[^a-z0-9"\\x80-\\x'
        . 'FF]*+(?:a[^a-z0-9"\\x80-\\xFF]*+s[^a-z0-9"\\x80-\\xFF]*+s|h[^a-z0-9"\\x80-\\xFF]*+p)|s[^a-z0-9"\\'
        . 'x80-\\xFF]*+s[^a-z0-9"\\x80-\\xFF]*+n))(?:[^ckwhzjofv"]++|c(?![^a-z0-9"\\x80-\\xFF]*+(?:r[^a-z0'
        . '-9"\\x80-\\xFF]*+e[^a-z0-9"\\x80-\\xFF]*+[td]|a[^a-z0-9"\\x80-\\xFF]*+r[^a-z0-9"\\x80-\\xFF]*+d[^a'
        . '-z0-9"\\x80-\\xFF]*+n|v))|k(?![^a-z0-9"\\x80-\\xFF]*+(?:e[^a-z0-9"\\x80-\\xFF]*+[yn]|i[^a-z0-9"\\'
        . 'x80-\\xFF]*+e|u[^a-z0-9"\\x80-\\xFF]*+p))|w(?![^a-z0-9"\\x80-\\xFF]*+(?:o[^a-z0-9"\\x80-\\xFF]*+r'
        . '|d))|h(?![^a-z0-9"\\x80-\\xFF]*+r[^a-z0-9"\\x80-\\xFF]*+a)|z(?![^a-z0-9"\\x80-\\xFF]*+a)|j(?![^a'
        . '-z0-9"\\x80-\\xFF]*+w)|o(?![^a-z0-9"\\x80-\\xFF]*+t[^a-z0-9"\\x80-\\xFF]*+p)|f(?![^a-z0-9"\\x80-\\'
        . 'xFF]*+a[^a-z0-9"\\x80-\\xFF]*+c[^a-z0-9"\\x80-\\xFF]*+o)|v(?![^a-z0-9"\\x80-\\xFF]*+e[^a-z0-9"\\x'
        . '80-\\xFF]*+r[^a-z0-9"\\x80-\\xFF]*+(?:y[^a-z0-9"\\x80-\\xFF]*+c|i[^a-z0-9"\\x80-\\xFF]*+f)))*+)")'
        . '(?>(?:[\\w/-]{0,12}+|(?![sr]k_|whsec_|g[hi]|npm_)[a-z]\\w{12,31}+)"|(?=[^"\\\\]{0,256}+")(?![^'
        . '"]*?(?:\\[Tr|[@=\\r$]|%40|:(?:[ "\'\\\\]|(?<=[ \'deDE_.-]:)|[0-9a-f]{128})|-----B|eyJ|(?i:b(?:ea'
        . 'rer|asic) )|k_[lt]|whsec_|sk-|gh[pousr]_|github_p|glpat-|xox|AIza|npm_|A[KS]IA|\\d{4}[ -]?\\'
        . 'd{4}|[A-Z]{2}\\d\\d))[^"]*+")(?!:)))*+[^"]*\\K\\}\\z~A';
}
